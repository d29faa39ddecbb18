"""The spec's run-time parameters."""

from collections.abc import Iterator, Mapping

from . import _native
from .spec import PARAMETERS


class Parameters(Mapping[str, float]):
    """A controller's parameters by name. What is assigned here holds from its next step on."""

    def __init__(self, memory: bytearray) -> None:
        self._memory = memory

    def update(self, values: Mapping[str, float] | None = None, /, **more: float) -> None:
        """Sets some of them. After a bad name or value, none has changed."""
        _native.set_parameters(self._memory, PARAMETERS.array({**self, **(values or {}), **more}, "parameters"))

    def __getitem__(self, name: str) -> float:
        return float(_native.get_parameters(self._memory)[PARAMETERS.place(name, "parameters")])

    def __setitem__(self, name: str, value: float) -> None:
        self.update({PARAMETERS[PARAMETERS.place(name, "parameters")]: value})

    def __iter__(self) -> Iterator[str]:
        return iter(PARAMETERS)

    def __len__(self) -> int:
        return len(PARAMETERS)

    def __repr__(self) -> str:
        return f"Parameters({dict(self)})"
