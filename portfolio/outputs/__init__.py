"""What a solution can become: a graph file, a picture, a NetworkX graph, or a list of paths."""
