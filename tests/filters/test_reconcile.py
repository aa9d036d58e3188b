"""Reconcile tells honest bands from those that the holes could not have known."""

import numpy as np

from gossan.algorithms.categories import Categories
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import point_cloud
from support.pipelines import fetch, produce
from support.rock_cases import vertical_holes

POINTS, HOLES = vertical_holes(6, step=25)
NOISE = np.random.default_rng(0).lognormal(0, 0.3, len(POINTS))


def reconciled(grades, **settings):
    rocks = Categories.of(
        np.where(POINTS[:, 2] + 40 * np.sin(POINTS[:, 0] / 90) > 100, "oxide", "fresh")
    )
    samples = produce(point_cloud(POINTS, {"Cu_pct": grades, "hole": HOLES, "lith": rocks}))
    return simple.GossanReconcile(Samples=samples, Array="Cu_pct", Realizations=19, **settings)


def test_bands_hold_where_the_withheld_holes_are_like_the_others_and_reach_the_report(tmp_path):
    check = reconciled(NOISE * (1 + (POINTS[:, 2] > 100)), RockArray="lith", Trials="Infill")
    scores, panels = fetch(check, 1), fetch(check, 2)
    assert scores["quantity"].tolist() == ["Grade", "Ore share", "Rock shares"]
    assert scores["panels"].sum() == len(panels["truth"])
    assert (scores["held_percent"] > 60).all()
    page = tmp_path / "report.html"
    simple.GossanReport(Input=[check], FileName=str(page)).UpdatePipeline()
    assert "Panels held by P10 to P90" in page.read_text(encoding="utf-8")


def test_bands_that_fail_are_warned_of(messages):
    quarters = (POINTS[:, 0] > 300) + 2 * (POINTS[:, 1] > 300)
    check = reconciled(NOISE * 10.0 ** np.array([0, 2, 3, 1])[quarters], Trials="Step-out")
    assert fetch(check, 1)["held_percent"][0] < 60
    assert any("Step-out: P10 to P90 of the grade" in each for each in messages.warnings)
