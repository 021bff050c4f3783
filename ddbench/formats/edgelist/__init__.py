"""Edge lists: `claims` has the ways to read one, made of a `header`, any counts and the `ends`."""
