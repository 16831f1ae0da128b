"""Formats that are not read, so that the message can name them and a way out."""

import re

_PYTHON = "load it in Python and pass the object to portfolio.solve"
_EXPORT = "export the arcs as CSV"
_GFA = ("GFA, whose links have two strands", "write the links that you mean as an edge list")
_SIGNATURES = (
    (rb"\x1f\x8b|BZh\d1AY&SY|\xfd7zXZ", "compressed", "unpack it, or end its name in .gz, .bz2 or .xz"),
    (rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|.{256}\0ustar", "a zstd, 7z or tar archive", "unpack it"),
    (rb"\x93NUMPY|PK.{28}\w+\.npy", "a NumPy or SciPy array", f"save it with scipy.io.mmwrite, or {_PYTHON}"),
    (rb"\x80[\x04\x05]\x95", "a Python pickle", _PYTHON),
    (rb"ARROW1\0|\x89HDF|SQLite format 3\0|MATLAB 5\.0 MAT", "a Feather, HDF5, SQLite or MATLAB file", _EXPORT),
    (rb"%PDF-|\x89PNG", "a PDF or a picture", _EXPORT),
)
# A word that must occur, which spares compiling the pattern; the pattern; the name; the way out.
_OPENINGS = (
    ("\nL\t", r"(?m)^L\t\S+\t[+-]\t\S+\t[+-]\t", *_GFA),
    ("S\t", r"\A(H\tVN:Z:|S\t\S+\t([ACGTN]{8}|\*\s))", *_GFA),
    ("> .", r"(?m)^<\S+> <\S+> .* \.$", "RDF", "keep only the subject and the object of the triples that you mean"),
    ("@prefix", r"(?m)^@prefix ", "RDF in Turtle", _EXPORT),
    ("[Term]", r"(?m)^\[Term\]$", "an OBO ontology", "read it with obonet, and pass the graph to portfolio.solve"),
    ("@startuml", r"(?m)^@startuml", "PlantUML", "keep only its lines 'a --> b'"),
    ("LEDA.GRAPH", r"(?m)^LEDA\.GRAPH$", "a LEDA graph", _EXPORT),
    ("(tlp ", r"\A\s*\(tlp ", "a Tulip graph", "export GML"),
    ("=", r"(?i)\A\s*dl\s+n[rc]?\s*=", "UCINET DL", "export Pajek"),
    (");", r"\A\s*\(.*,.*\)[^\s;]*;\s*\Z", "a Newick tree", _EXPORT),
    ("{", r"\A\s*\{\s*('[^']*'|\d+): [\[{(]", "a printed Python dict", f"save it with json.dump, or {_PYTHON}"),
    ("[(", r"\A\s*\[\(('[^']*'|\d+), ", "a printed Python list", f"save it with json.dump, or {_PYTHON}"),
    ("git-lfs", r"\Aversion \S+git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    ("<NUMBER OF", r"(?m)^[ \t]*<NUMBER OF (ZONES|NODES|LINKS)>", "a TNTP file", _EXPORT),
    ("=", r"(?m)^[ \t]*((N|NODES)= *\d+\s+(L|LINKS)= *\d|J= *\d+\s.*\b(S|START)=)", "an HTK lattice", _EXPORT),
    ("- ", r"(?m)^[ \t]*[^\s#%:][^:\n]*:\s*\n[ \t]*- ", "YAML", "convert it to JSON"),
)


def by_bytes(data: bytes) -> str | None:
    """An error message if `data` starts like an unsupported binary format, such as PDF; otherwise None."""
    if (head := data[:300]).isascii() and 0 not in head and not head.startswith((b"%PDF-", b"MATLAB")):
        return None  # which spares compiling the patterns
    found = ((name, way) for pattern, name, way in _SIGNATURES if re.match(pattern, head, re.DOTALL))
    return next((f"this is {name}; {way}" for name, way in found), None)


def by_text(sample: str, suffix: str) -> str | None:
    """The message that refuses a text format which `sample` or `suffix` shows, such as YAML; or None."""
    if suffix == ".lgl":
        return "this is LGL, and is not read as it is; write it as NCOL or GraphML"
    found = ((name, way) for word, pattern, name, way in _OPENINGS if word in sample and re.search(pattern, sample))
    return next((f"this is {name}, and is not read as it is; {way}" for name, way in found), None)
