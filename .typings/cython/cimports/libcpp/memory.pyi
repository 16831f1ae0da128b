from typing import Generic, TypeVar

_T = TypeVar("_T")

class unique_ptr(Generic[_T]):
    def get(self) -> _T: ...
    def reset(self, owned: _T) -> None: ...
