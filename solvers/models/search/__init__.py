"""Algorithm 1 for any model. The same code runs compiled and as Python. Start at `loop.py`."""
