"""One module for each kind of row in compare.py's table."""
