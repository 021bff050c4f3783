"""What figures show. `content/document.py` lists those of a report."""
