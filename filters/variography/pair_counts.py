"""A chart of variogram points with the pairs behind each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gossan.algorithms.rounding import round_steps
from gossan.algorithms.variography.axis_curves import ALL_DIRECTIONS
from gossan.filters.core.datasets.table import Table

_HEADROOM = 3  # the counts keep to the foot of the chart


def with_pair_counts(table: Table, directions: Sequence[str]) -> Table:
    """Return a table of `curve_columns` with each direction's pairs, dotted on the right axis.

    A direction's points, its pairs and any `<direction> model` share a colour.
    """
    assert table.chart, "a variogram has one"
    owners, pairs = table.columns["direction"], table.columns["pairs"]
    counted = [
        name for name in directions if name != ALL_DIRECTIONS
    ] or directions  # it dwarfs them
    counts = {f"{name} pairs": np.where(owners == name, pairs, np.nan) for name in counted}
    levels = round_steps(0, pairs[np.isin(owners, counted)].max(initial=2), 3)
    stems = list(
        dict.fromkeys(n.removesuffix(" model") for n in (*table.chart.series, *directions))
    )
    chart = replace(
        table.chart,
        right_axis=list(counts),
        right_title="Pairs (dotted)",
        right_ticks=[*((each, f"{each:,.0f}") for each in levels), (_HEADROOM * levels[-1], "")],
        dotted=list(counts),
        hues={stem + end: k for k, stem in enumerate(stems) for end in ("", " model", " pairs")},
    )
    return replace(table, columns={**table.columns, **counts}, chart=chart)
