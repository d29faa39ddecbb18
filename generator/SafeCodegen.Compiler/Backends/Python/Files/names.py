"""Turns what a caller gives into arrays in the spec's order, or says what is wrong with it."""

import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from typing_extensions import Self

Array: TypeAlias = NDArray[np.float64]

Values: TypeAlias = ArrayLike | Mapping[str, float]
"""Numbers in the spec's order, or by the spec's names. Where there is one name, a number will do."""

Rows: TypeAlias = ArrayLike | Sequence[Values] | Mapping[str, ArrayLike]
"""A table of such values: a 2-D array, a list of rows, or a column for each name."""


class Names(tuple[str, ...]):
    """The spec's names for the elements of an array, in their order."""

    optional: frozenset[str]
    """Those that a mapping may leave out. Their places get NaN."""

    def __new__(cls, names: Iterable[str], optional: Iterable[str] = ()) -> "Self":
        self = super().__new__(cls, names)
        self.optional = frozenset(optional)
        return self

    def label(self, values: ArrayLike) -> dict[str, float]:
        """An array that the controller returned, as a dictionary by name."""
        return dict(zip(self, self.array(values).tolist(), strict=True))

    def place(self, key: str | int, what: str = "key") -> int:
        """The index of a name, or an index that has been checked."""
        if not isinstance(key, str):
            return checked_index(key, len(self), what)
        if key not in self:
            raise KeyError(f"{what}: there is no {key!r}. {self._listed()}")
        return self.index(key)

    def array(self, values: Values, what: str = "values") -> Array:
        """One number for each name. Raises ValueError for a wrong shape or name, and TypeError for a wrong type."""
        by_name = _mapping(values)
        array = _numbers(values if by_name is None else list(self._ordered(by_name, what)), what)
        if array.shape == () and len(self) == 1:
            return array.reshape(1)
        if array.shape != (len(self),):
            raise self._wrong_shape(what, array, f"({len(self)},)")
        return array

    def rows(self, values: Rows, what: str = "values") -> Array:
        """Any number of rows, each with one number for each name."""
        if (by_name := _mapping(values)) is not None:
            columns = [_numbers(column, what) for column in self._ordered(by_name, what)]
            shapes = {column.shape for name, column in zip(self, columns, strict=True) if name in by_name}
            if len(shapes) != 1 or len(shapes.pop()) != 1:
                raise ValueError(f"{what}: each name needs a 1-D array, and all must have one length.")
            return np.stack(np.broadcast_arrays(*columns), axis=1)
        if isinstance(values, list | tuple):
            return np.array([self.array(row, f"{what}[{i}]") for i, row in enumerate(values)]).reshape(-1, len(self))
        array = _numbers(values, what)
        if array.ndim != 2 or array.shape[1] != len(self):
            raise self._wrong_shape(what, array, f"(rows, {len(self)})")
        return array

    def _ordered(self, values: Mapping[str, Any], what: str) -> Iterator[Any]:
        for name in values:
            if name not in self:
                raise ValueError(f"{what}: there is no {name!r}. {self._listed()}")
        for name in self:
            if name not in values and name not in self.optional:
                raise ValueError(f"{what}: {name!r} is missing. {self._listed()}")
            yield values.get(name, math.nan)

    def _wrong_shape(self, what: str, array: Array, needed: str) -> ValueError:
        message = f"{what} has the shape {array.shape}, and needs {needed}. {self._listed()}"
        if unmeasured := ", ".join(name for name in self if name in self.optional):
            message += f" An array keeps a place for what is not measured ({unmeasured}): put NaN there."
            message += " A mapping by name may leave it out."
        return ValueError(message)

    def _listed(self) -> str:
        return f"The names are {', '.join(self)}." if self else "There are no names."


def checked_index(index: int, count: int, what: str) -> int:
    """An index from 0, where one below 0 counts from the end."""
    if not -count <= operator.index(index) < count:
        raise IndexError(f"{what} is {index}, and there are {count}.")
    return operator.index(index) % count


def _mapping(values: Any) -> Mapping[str, Any] | None:
    """Whatever carries names is read by them, such as a named tuple, a record or a pandas Series."""
    if hasattr(values, "keys"):
        return dict(values)
    if hasattr(values, "_asdict"):
        return dict(values._asdict())
    fields = getattr(getattr(values, "dtype", None), "names", None)
    return None if fields is None else {name: values[name] for name in fields}


def _numbers(values: Any, what: str) -> Array:
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked elements.")
    try:
        array = np.asarray(values)
    except ValueError as fault:
        raise ValueError(f"{what} is not an array of numbers: {fault}") from None
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{what} must be real numbers, and is {values!r}.")
    return array.astype(np.float64)
