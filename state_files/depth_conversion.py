"""From sonic logs and seismic times to the depth of a coal seam, with its uncertainty."""

from __future__ import annotations

from gossan.filters import presentation, simple

DATUM, FILL_VELOCITY = 2200, 3500
DOWN = (0, 0, -1)
DEPTHS = (140, 260)


def main() -> None:
    """Build the pipeline and its views."""
    logs = simple.GossanExampleLogs(registrationName="Example Logs")
    times, ground = simple.OutputPort(logs, 1), simple.OutputPort(logs, 2)
    roof = simple.GossanPickContacts(registrationName="Roof", Input=logs, Array="rock", Unit="Coal")
    sonic = simple.GossanSlownessToVelocity(registrationName="Sonic", Input=logs, Array="slowness")
    flat = simple.GossanStratigraphicCoordinates(
        registrationName="Flattened", Input=sonic, Top=roof
    )
    overburden = simple.Threshold(
        registrationName="Overburden", Input=flat, Scalars=["POINTS", "rock"]
    )
    overburden.LowerThreshold = overburden.UpperThreshold = 0
    grid = simple.GossanBlockModel(
        registrationName="Grid", CellSize=[100, 100, 6], CellCounts=[30, 30, 38]
    )
    velocity = simple.GossanSGS(
        registrationName="Velocity",
        Samples=overburden,
        Target=grid,
        Array="velocity",
        # Of the normal scores. The long vertical range is what makes column means vary.
        Variogram="0.6 spherical(700, 700, 14) + 0.4 spherical(1600, 1600, 110)",
        Realizations=30,
    )
    means = simple.GossanColumnMeans(
        registrationName="Mean Velocity",
        Input=velocity,
        Horizon=roof,
        Topography=ground,
        Array="velocity",
        ToDatum=1,
        Datum=DATUM,
        FillValue=FILL_VELOCITY,
    )
    depth = simple.GossanTimeToDepth(
        registrationName="Depth",
        Input=means,
        Times=times,
        Picks=roof,
        Array="velocity",
        TimeArray="two_way_time",
    )
    result = simple.GossanUncertaintyIntervals(
        registrationName="Intervals", Input=depth, Array="depth"
    )

    views = presentation.panels("3D 3D Line", "3D 3D 3D")
    cut = simple.Transform(registrationName="Stretched", Input=presentation.section(velocity))
    cut.Transform.Scale = [1, 1, 8]
    presentation.show(cut, views[0], "velocity", "One realization, m/s", limits=(2200, 4400))
    presentation.look(views[0])
    presentation.show(times, views[1], "two_way_time", "Two-way time, ms")
    presentation.show(simple.OutputPort(depth, 1), views[2])
    presentation.show(times, views[3], "true_depth", "True depth, m", limits=DEPTHS)
    presentation.show(result, views[4], "depth_mean", "Mean depth, m", limits=DEPTHS)
    presentation.show(result, views[5], "depth_prediction_half_width", "95% prediction, ± m")
    presentation.show(roof, views[5], Position=[0, 0, 500], PointSize=6)
    for view in (views[1], *views[3:]):
        presentation.look(view, DOWN)
    presentation.finish("depth_conversion")


main()
