from typing import Generic, TypeVar

_A = TypeVar("_A")
_B = TypeVar("_B")

class pair(Generic[_A, _B]):
    first: _A
    second: _B
    def __init__(self, first: _A, second: _B) -> None: ...
