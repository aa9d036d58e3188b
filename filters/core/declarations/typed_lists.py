"""Reading the tables and lists that the user types into a panel."""

from __future__ import annotations

from collections.abc import Sequence

from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError


def rows_of(table: Sequence[str], width: int) -> list[tuple[str, ...]]:
    """Return the rows of a `TextList` that are not blank, without spaces around their cells."""
    cells = [cell.strip() for cell in table]
    return [row for row in zip(*(cells[column::width] for column in range(width))) if any(row)]


def rows_by_name(table: Sequence[str], label: str) -> dict[str, str]:
    """Return the rows of a table of two columns whose first holds names."""
    rows = rows_of(table, 2)
    if len({name for name, _ in rows}) < len(rows) or not all(map(all, rows)):
        raise InputError(f"Each row of {label} needs a name of its own and a value.")
    return {row[0]: row[1] for row in rows}


def labels_named(categories: Categories, text: str) -> list[int]:
    """Return the labels of categories listed with commas between, or of one that has a comma."""
    names = [text] if text.strip() in categories.names else text.split(",")
    return [categories.label_of(name) for name in names]
