"""Edge lists: `claims` has the ways to read one, and `ends` reads the rows that are its edges."""
