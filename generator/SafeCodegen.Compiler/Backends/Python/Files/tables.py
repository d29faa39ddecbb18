"""The rows of the spec's `each` barriers."""

import numpy as np

from . import _native
from .names import Array, Names, Values, checked_index
from .spec import ROW, TABLE_COLUMNS, TABLE_LENGTHS, TABLES


class Table:
    """A controller's rows of one barrier. What is assigned here holds from its next step on."""

    def __init__(self, memory: bytearray, index: int) -> None:
        self._memory = memory
        self._index = index

    @property
    def columns(self) -> Names:
        """The names of a row's values."""
        return TABLE_COLUMNS[self._index]

    def enable(self, row: int, enabled: bool = True) -> None:
        """Switches a row on or off. A row that is off constrains nothing."""
        _native.enable_row(self._memory, self._index, self._checked(row), int(bool(enabled)))

    def is_enabled(self, row: int) -> bool:
        """Whether a row is on."""
        return _native.is_row_enabled(self._memory, self._index, self._checked(row))

    def __len__(self) -> int:
        return TABLE_LENGTHS[self._index]

    def __getitem__(self, row: int) -> Array:
        """A copy of a row. It is read-only, as a change to it would not reach the controller."""
        values = _native.get_row(self._memory, self._index, self._checked(row))[: len(self.columns)]
        values.flags.writeable = False
        return values

    def __setitem__(self, row: int, values: Values) -> None:
        # The C takes the rows of all tables at one length.
        padded = np.zeros(len(ROW))
        padded[: len(self.columns)] = self.columns.array(values, f"{TABLES[self._index]}[{row}]")
        _native.set_row(self._memory, self._index, self._checked(row), padded)

    def _checked(self, row: int) -> int:
        return checked_index(row, len(self), f"The row of {TABLES[self._index]}")
