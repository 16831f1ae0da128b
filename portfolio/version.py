"""The version, apart from the package's front page so that any layer can read it."""

__version__ = "0.2.0"
