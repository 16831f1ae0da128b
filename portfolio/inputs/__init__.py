"""From a file or a Python object to a graph.

A file goes through these steps, which `read.py` calls in turn:

    text/        its bytes are unpacked and decoded
    wrappers     a Markdown page is cut down to its code block
    detection    its format is found among those in `catalog.py`
    formats/     that format's reader makes the graph

A Python object goes through `objects/`. Whatever has rows and columns, be it a file or an object, becomes a `Table`,
and `table/` alone decides what that means. A reading has two outcomes, the right graph or a refusal.
"""
