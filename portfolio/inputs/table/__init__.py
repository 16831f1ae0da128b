"""`Table`, which every input with rows and columns becomes, and the code that makes a graph of it."""
