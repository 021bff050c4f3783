"""The functions that make tables. `content/document.py` lists those of a report."""
