"""Many controllers in one call, for vectorised environments."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .controller import Controller
from .names import Array, Rows
from .spec import OUTPUTS

Steps: TypeAlias = tuple[Array, NDArray[np.int32]]
"""The inputs, a row for each controller; and the statuses, which `is_safe` and `Status` can read."""


class Batch:
    """Independent controllers. Each step takes a row for each of them, and `batch[k]` is the k-th."""

    def __init__(self, controllers: int | Iterable[Controller]) -> None:
        """Makes that many new controllers, or takes these."""
        if isinstance(controllers, Iterable):
            self._controllers = tuple(controllers)
        elif controllers < 0:
            raise ValueError(f"A batch cannot have {controllers} controllers.")
        else:
            self._controllers = tuple(Controller() for _ in range(controllers))
        if len({id(controller) for controller in self._controllers}) < len(self._controllers):
            raise ValueError("A controller serves one plant, and this batch has one twice. Use its copy().")
        self._memories = tuple(controller._memory for controller in self._controllers)

    def filter(self, states: Rows, wishes: Rows) -> Steps:
        """`Controller.filter` for each."""
        return self._each("filter", states, wishes)

    def step(self, states: Rows, references: Rows) -> Steps:
        """`Controller.step` for each."""
        return self._each("step", states, references)

    def track(self, states: Rows, targets: Rows) -> Steps:
        """`Controller.track` for each, with no derivatives."""
        if not OUTPUTS:
            raise TypeError("The spec has no outputs to track.")
        return self._each("track", states, targets)

    def reset(self, where: ArrayLike | None = None) -> None:
        """Resets every controller, or those for which an array of booleans is true."""
        chosen = np.ones(len(self), dtype=bool) if where is None else np.asarray(where)
        if chosen.shape != (len(self),) or chosen.dtype != bool:
            raise ValueError(f"where needs {len(self)} booleans, and is {where!r}.")
        for index in np.flatnonzero(chosen):
            self._controllers[index].reset()

    def copy(self) -> "Batch":
        """An independent batch in the same state."""
        return Batch(controller.copy() for controller in self)

    __copy__ = copy

    def __reduce__(self) -> tuple[type["Batch"], tuple[tuple[Controller, ...]]]:
        return Batch, (self._controllers,)

    def __len__(self) -> int:
        return len(self._controllers)

    def __getitem__(self, index: int) -> Controller:
        return self._controllers[index]

    def __iter__(self) -> Iterator[Controller]:
        return iter(self._controllers)

    def _each(self, function: str, states: Rows, nominals: Rows) -> Steps:
        call: Any = getattr(_native, function)
        steps: Steps = call(self._memories, states, nominals)
        return steps
