"""The paper's method in plain Python: to read, to draw, and to test the kernels against."""
