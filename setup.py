"""Builds the extension modules, on all cores. The rest of the build is in pyproject.toml.

A folder with a file `compiled.py` gets one extension module in that file's place. It is made of the *pieces* in and
below the folder, which are the files that import from Cython. docs/development.md says what belongs there.
"""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

SOURCE = Path("portfolio")
SHARED_HEADERS = [*SOURCE.glob("native/*.h"), SOURCE / "tables/costs.h"]
DEFINITION = re.compile(r"^(?:def |class |(?=\w+(?: =|:)))(\w+)", re.MULTILINE)
_CHECKED = ["-g", "-O1", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS", "-fno-omit-frame-pointer"]
FLAGS_BY_BUILD = {
    "release": ["-g0", "-O2", "-ftree-vectorize"],  # -O3 only takes longer to compile
    "debug": _CHECKED,
    "sanitize": [*_CHECKED, "-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
}
BUILD = os.environ.get("FUNNEL_BUILD", "release")
if BUILD not in FLAGS_BY_BUILD:
    raise SystemExit(f"FUNNEL_BUILD is one of {', '.join(FLAGS_BY_BUILD)}, not {BUILD!r}")
DIRECTIVES = [
    "infer_types=True",
    f"boundscheck={BUILD != 'release'}",
    "wraparound=False",
    "cdivision=True",
    "auto_pickle=False",
    "binding=False",
    "optimize.unpack_method_calls=False",
]
COMPILER_FLAGS = [
    *("-std=c++17", "-pthread", "-Wno-psabi", "-Wno-unused-function", "-Wno-sign-compare"),
    *("-fno-math-errno", "-fno-trapping-math", *FLAGS_BY_BUILD[BUILD]),
]


def module_name(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def pieces_in(folder: Path) -> list[Path]:
    def is_piece(path: Path) -> bool:
        return bool(re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE))

    return sorted(filter(is_piece, folder.rglob("*.py")))


def without_imports(piece: Path, modules: set[str]) -> str:
    """The piece's text, with blank lines where it imports from these modules."""
    text = piece.read_text(encoding="utf-8")
    lines = text.splitlines(keepends=True)
    for statement in ast.parse(text).body:
        if isinstance(statement, ast.ImportFrom) and statement.module in modules:
            for number in range(statement.lineno - 1, statement.end_lineno):
                lines[number] = "\n"
    return "".join(lines)


def require_distinct_names(pieces: list[Path]) -> None:
    """The pieces of a module share one namespace, in which a later name would silently replace an earlier one."""
    homes: dict[str, Path] = {}
    for piece in pieces:
        for name in DEFINITION.findall(piece.read_text(encoding="utf-8")):
            if homes.setdefault(name, piece) != piece:
                raise SystemExit(f"{homes[name]} and {piece} both define {name}")


def join(name: str, pieces: list[Path], scratch: Path) -> Path:
    """Write the one source file of a module. Messages keep the pieces' paths and line numbers."""
    require_distinct_names(pieces)
    joined = {"__future__", f"cython.cimports.{name}", *map(module_name, pieces)}
    for piece in pieces:
        (scratch / piece).parent.mkdir(parents=True, exist_ok=True)
        (scratch / piece).write_text(without_imports(piece, joined), encoding="utf-8")
    whole = scratch / "joined.pyx"
    whole.write_text("from __future__ import annotations\n" + "".join(f'include "{piece}"\n' for piece in pieces))
    return whole


class TranslateAndCompile(build_ext):
    """Runs Cython as part of each module's job, so that translating one module overlaps with compiling another."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.build_temp = str(Path(self.build_temp, BUILD))
        self.force = self.force or BUILD != "release"
        self.parallel = self.parallel or True  # set here, since an editable install forgets options given to `setup`

    def build_extension(self, extension: Extension) -> None:
        target = Path(self.get_ext_fullpath(extension.name))
        inputs = map(Path, extension.sources + extension.depends)
        if not self.force and target.exists() and all(path.stat().st_mtime < target.stat().st_mtime for path in inputs):
            return
        whole = join(extension.name, list(map(Path, extension.sources)), Path(self.build_temp, extension.name))
        options = ["-3", "--cplus", "-X", ",".join(DIRECTIVES), "--module-name", extension.name, "-I", str(Path.cwd())]
        subprocess.run([sys.executable, "-m", "cython", *options, whole.name], cwd=whole.parent, check=True)
        extension.sources = [str(whole.with_suffix(".cpp"))]
        super().build_extension(extension)


def extension_for(index: Path) -> Extension:
    headers = [*index.parent.rglob("*.h"), *SOURCE.rglob("*.pxd"), *SHARED_HEADERS]
    return Extension(
        module_name(index),
        list(map(str, pieces_in(index.parent))),
        depends=list(map(str, headers)),
        language="c++",
        include_dirs=[str(SOURCE)],
        extra_compile_args=COMPILER_FLAGS,
        extra_link_args=COMPILER_FLAGS,
    )


def size(extension: Extension) -> int:
    return sum(map(os.path.getsize, extension.sources + extension.depends))


if __name__ == "__main__":
    setup(
        packages=[*find_packages(include=["portfolio", "portfolio.*"]), "portfolio.models"],
        package_dir={"portfolio": "portfolio", "portfolio.models": "models"},
        ext_modules=sorted(map(extension_for, SOURCE.rglob("compiled.py")), key=size, reverse=True),
        cmdclass={"build_ext": TranslateAndCompile},
    )
