"""Reading and writing study files, results and tables."""
