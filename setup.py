"""Compiles every module that imports from Cython. The rest of the build is in pyproject.toml."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CORES = os.cpu_count() or 1
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        language="c++",
        include_dirs=["portfolio"],
        depends=list(map(str, Path("portfolio").rglob("*.h"))),
        extra_compile_args=[
            "-std=c++17",
            "-O3",
            "-g0",
            "-fno-math-errno",
            "-fno-trapping-math",
            "-Wno-psabi",
            "-pthread",
        ],
        extra_link_args=["-pthread"],
    )
    for path in sorted(Path("portfolio").rglob("*.py"))
    if re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
]

if __name__ == "__main__":
    setup(
        packages=[*find_packages(include=["portfolio", "portfolio.*"]), "portfolio.models"],
        package_dir={"portfolio": "portfolio", "portfolio.models": "models"},
        ext_modules=cythonize(extensions, build_dir="build/cython", compiler_directives=DIRECTIVES),
        options={"build_ext": {"parallel": CORES}},
    )
