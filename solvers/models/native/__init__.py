"""Plain Python objects as compiled code: their methods, their sets and their states."""
