"""The one table, and the one piece of code that makes a graph of it."""
