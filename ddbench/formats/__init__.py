"""Readers and writers of graph files.

A file is read in four steps, and `reading` takes them in order:

1. `storage` gives its bytes, from a plain or compressed file, an archive or standard input.
2. `text` decodes the bytes and splits them into lines, or into a table of cells.
3. A format's module parses them, and `registry` lists them all. If the file has no signature,
   `unmarked` asks each layout, and `choice` has the rule that picks one.
4. `building` makes the graph, and counts what had to be dropped.

`weights_file` reads the weights that go with a graph, and `writers` writes every format.
"""
