"""From a path to clean UTF-8 text."""
