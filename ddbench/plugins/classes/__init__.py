"""A user's own Python solver: loading it from a file, sending it elsewhere, and noticing edits."""
