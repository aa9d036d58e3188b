"""Size limits, set above real use, that refuse an oversized job before it allocates."""

from __future__ import annotations

from dataclasses import dataclass

from gossan.algorithms.errors import InputError


@dataclass(frozen=True)
class Limit:
    """The most of something that one job may ask for."""

    what: str
    most: int
    remedy: str

    def check(self, amount: float) -> None:
        """Refuse `amount` if it is over the limit."""
        if not amount <= self.most:
            raise InputError(
                f"This needs {amount:,.0f} {self.what}; the limit is {self.most:,}. {self.remedy}"
            )


CELLS = Limit("cells", 2_000_000_000, "Use larger cells or a smaller model.")
NEIGHBORS = Limit("neighbours for each estimate", 1_000, "Lower Max Neighbors.")
