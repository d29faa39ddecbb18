"""The C controller's struct, and how it is copied and pickled."""

import sys
from typing import TYPE_CHECKING

from . import _native
from .spec import FINGERPRINT

if TYPE_CHECKING:
    from typing_extensions import Self

_BUILD = f"{FINGERPRINT} {sys.byteorder} {_native.SIZE}"


class Memory:
    """Owns the struct, which holds no pointers. So a copy of its bytes is a controller that has learned the same."""

    __slots__ = ("__weakref__", "_memory")

    def __init__(self) -> None:
        self._memory = bytearray(_native.SIZE)
        _native.init(self._memory)

    def copy(self) -> "Self":
        """An independent controller in the same state, with the same parameters and tables."""
        twin = type(self).__new__(type(self))
        twin.__setstate__(self.__getstate__())
        return twin

    def __getstate__(self) -> tuple[str, bytes, dict[str, object]]:
        return _BUILD, bytes(self._memory), getattr(self, "__dict__", {})

    def __setstate__(self, state: tuple[str, bytes, dict[str, object]]) -> None:
        build, memory, attributes = state
        if build != _BUILD or len(memory) != _native.SIZE:
            raise ValueError("This controller was pickled from another spec, precision, version or kind of processor.")

        # This process's arithmetic has yet to be checked.
        Memory.__init__(self)
        self._memory[:] = memory
        for name, value in attributes.items():
            setattr(self, name, value)
