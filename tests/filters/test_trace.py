"""Python Trace gives a script that builds the same pipeline again."""

from paraview import smtrace

from gossan.filters import simple
from gossan.filters.presentation.display import ensure_display
from support.snapshots import assert_same, snapshot


def build():
    deposit = simple.GossanExampleDeposit(Holes=12, SampleLength=10, CellSize=[80, 100, 40])
    grades = simple.GossanTurningBands(
        registrationName="Grades",
        Samples=simple.OutputPort(deposit, 2),
        Target=simple.OutputPort(deposit, 1),
    )
    apply(
        grades,
        Array="Zn",
        DomainArray="true_rock",
        SampleDomainArray="rock",
        Variogram="0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0)",
        Realizations=3,
    )
    tonnes = simple.GossanGradeTonnage(registrationName="Tonnes", Input=grades)
    apply(
        tonnes,
        Array="Zn",
        DomainArray="true_rock",
        Cutoffs=[0, 0.5, 2],
        Conditions=["true_Cu < 3"],
        DomainDensities=["Massive Sulphide", "4.1", "Stockwork", "3"],
    )
    simple.Show(tonnes, simple.CreateView("XYChartView"))


def apply(proxy, **properties):
    """Change properties after a filter is made, and trace that as the Apply button does."""
    changes = smtrace.PropertiesModified(proxy.SMProxy)
    simple.SetProperties(proxy, **properties)
    changes.finalize()


def results():
    view = simple.GetActiveView()
    view.Update()
    chart = view.ChartTitle, list(view.Representations[0].SeriesVisibility)
    return chart, [snapshot(simple.FindSource(name)) for name in ("Grades", "Tonnes")]


def clear():
    simple.Delete(simple.GetActiveView())
    for _, source in sorted(simple.GetSources().items(), key=lambda item: -int(item[0][1])):
        simple.Delete(source)


def test_a_trace_replays_to_the_same_arrays_and_chart():
    ensure_display()
    smtrace.start_trace()
    try:
        build()
    finally:
        script = smtrace.stop_trace()
    chart, outputs = results()
    assert "tonnes_P50" in chart[1]
    clear()
    exec(script, {})
    replayed_chart, replayed = results()
    clear()
    assert replayed_chart == chart
    for found, expected in zip(replayed, outputs):
        assert_same(found, expected)


def test_a_trace_of_an_unconditional_simulation_replays_without_samples():
    smtrace.start_trace()
    try:
        grid = simple.GossanBlockModel(CellCounts=[6, 5, 1])
        simple.GossanExampleDeposit(Holes=4, CellSize=[100, 100, 100])
        field = simple.GossanTurningBands(registrationName="Field", Target=grid)
        apply(field, Variogram="spherical(30)")
    finally:
        script = smtrace.stop_trace()
    expected = snapshot(field)
    simple.Delete(field)
    exec(script, {})
    assert_same(snapshot(simple.FindSource("Field")), expected)
