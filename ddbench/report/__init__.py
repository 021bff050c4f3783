"""Tables, statistics and figures, from stored records alone."""
