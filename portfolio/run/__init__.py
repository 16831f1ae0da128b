"""One request through its stages."""
