"""Print a package's dependency graph from Debian's package index, with cycles contracted.

    apt-cache dumpavail | python derive_debian.py inkscape > debian-inkscape.txt

An arc runs from a package to each one in its Depends and Pre-Depends: of alternatives the first, and no virtual ones.
"""

import re
import sys

import networkx as nx


def dependencies(index: str) -> nx.DiGraph:
    wanted = {}
    for stanza in index.split("\n\n"):
        fields = dict(re.findall(r"(?m)^([\w-]+): (.*)$", stanza))
        if "Package" in fields:
            listed = f"{fields.get('Pre-Depends', '')},{fields.get('Depends', '')}"
            wanted[fields["Package"]] = re.findall(r"(?:^|,)\s*([a-z0-9][a-z0-9+.-]*)", listed)
    return nx.DiGraph((package, other) for package, others in wanted.items() for other in others if other in wanted)


def main(package: str) -> None:
    graph = dependencies(sys.stdin.read())
    dag = nx.condensation(graph.subgraph(nx.descendants(graph, package) | {package}))
    names = {v: "/".join(sorted(members)) for v, members in dag.nodes(data="members")}
    print(f"# What {package} depends on, from Debian's package index. a/b is a contracted cycle.")
    print(*sorted(f"{names[u]} {names[v]}" for u, v in dag.edges), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
