from typing import TypeVar

from cython.cimports.portfolio.native import Pointer

_T = TypeVar("_T")

def sort(first: Pointer[_T], last: Pointer[_T]) -> None: ...
def unique(first: Pointer[_T], last: Pointer[_T]) -> Pointer[_T]: ...
