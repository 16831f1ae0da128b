"""One module per format, with `read(source)` and, if it can be written, `write(document)`."""
