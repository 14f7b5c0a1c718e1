"""Reading and writing plain files: text, tables, drawings and workbooks."""
