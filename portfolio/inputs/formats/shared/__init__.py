"""What several formats need: decoding, collecting arcs, finding columns, and syntax that they have in common."""
