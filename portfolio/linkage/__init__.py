"""k-Linkage: join k pairs of vertices by paths that share no vertex."""
