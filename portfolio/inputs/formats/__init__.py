"""A reader for each file format. `read(source)` gives the graph."""
