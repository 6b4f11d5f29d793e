"""A table as a rectangle of text, which knows where in the file each cell was."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from olfbulb.errors import InputError
from olfbulb.readers.numbers import number_in
from olfbulb.readers.tables.sheets import UNCOMPUTED

Facts = dict[str, dict[int, str]]  # by heading, and then by the number of a row or column


@dataclass(frozen=True)
class Grid:
    place: str
    cells: list[list[str]]
    rows: list[int]
    columns: list[int]
    turned: bool = False
    # Whether the first row and the first column hold labels; None while that is not known.
    top_labels: bool | None = None
    left_labels: bool | None = None
    # What was set aside, such as each row's animal.
    row_facts: Facts = field(default_factory=dict)
    column_facts: Facts = field(default_factory=dict)
    keep: tuple[str, ...] = ()  # the labels that the user says are of responses
    chosen_by: tuple[str, ...] = ()  # the headings that --where names
    notes: list[str] = field(default_factory=list)  # shared by all grids made from this one

    @property
    def top(self) -> list[str]:
        return self.cells[0]

    @property
    def left(self) -> list[str]:
        return [row[0] for row in self.cells]

    def below(self, column: int) -> list[str]:
        """Return a column's cells under the first row."""
        return [row[column] for row in self.cells[1:]]

    def transposed(self) -> "Grid":
        return replace(
            self,
            cells=[list(column) for column in zip(*self.cells, strict=True)],
            rows=self.columns,
            columns=self.rows,
            turned=not self.turned,
            top_labels=self.left_labels,
            left_labels=self.top_labels,
            row_facts=self.column_facts,
            column_facts=self.row_facts,
        )

    def with_rows(self, kept: Iterable[int]) -> "Grid":
        kept = list(kept)
        if not kept:
            raise InputError(f"{self.place}: holds no responses")
        return replace(self, cells=[self.cells[i] for i in kept], rows=[self.rows[i] for i in kept])

    def without_columns(self, dropped: Iterable[int]) -> "Grid":
        """Return the grid without these columns. As they have headings, it has a header."""
        kept = sorted(set(range(len(self.top))) - set(dropped))
        if len(kept) == len(self.top):
            return self
        grid = self.transposed().with_rows(kept).transposed()
        return replace(grid, top_labels=True, left_labels=None if kept[0] else self.left_labels)

    def setting_aside(self, columns: list[int]) -> "Grid":
        """Return the grid with these columns among its facts, and with a note on each."""
        facts = {self.top[i]: dict(zip(self.rows[1:], self.below(i), strict=True)) for i in columns}
        # First among the notes, since a run shows only a few.
        self.notes[:0] = [
            f"'{heading[:60]}' is left out, as it holds no responses."
            if heading
            else "Words with no heading are left out."
            for heading in facts
        ]
        return replace(self.without_columns(columns), row_facts=self.row_facts | facts)

    def where(self, row: int, column: int) -> str:
        pair = (self.rows[row], self.columns[column])
        return "{}, row {}, column {}".format(self.place, *(pair[::-1] if self.turned else pair))

    def text(self, row: int, column: int) -> str:
        if (text := self.cells[row][column]) == UNCOMPUTED:
            raise InputError(
                f"{self.where(row, column)}: has a formula, but not its result; open the workbook "
                "in Excel or LibreOffice, have it recalculate, and save it"
            )
        return text

    def number(self, row: int, column: int) -> float:
        if (value := number_in(text := self.text(row, column))) is None:
            raise InputError(f"{self.where(row, column)}: '{text[:80]}' is not a number")
        return value
