"""Edge lists: `claims` has the ways to read one, made of a `header`, `counts` and the `ends`."""
