"""One search on many threads or machines, as subproblems that can also be stored."""
