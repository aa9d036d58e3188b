"""Examples of the filters that summarize and report."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


def _numbered(scene: Scene) -> Proxy:
    """Return the true model with `Cu_1` to `Cu_3`, which stand for realizations."""
    model = scene.truth
    for number, formula in enumerate(("true_Cu", "true_Zn", "(true_Cu + true_Zn) / 3"), 1):
        model = simple.Calculator(
            Input=model, AttributeType="Cell Data", ResultArrayName=f"Cu_{number}", Function=formula
        )
    return model


@example("GossanSummarize")
def summarize_grades(scene: Scene) -> Proxy:
    return simple.GossanSummarize(Input=_numbered(scene), Array="Cu_1", Cutoffs=[0.5])


@example("GossanVolumeReport")
def volume_report(scene: Scene) -> Proxy:
    return simple.GossanVolumeReport(Input=scene.truth, Array="true_rock")
