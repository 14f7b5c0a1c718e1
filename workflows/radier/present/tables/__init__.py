"""Headlines and tables of any result, for the terminal and for pages."""
