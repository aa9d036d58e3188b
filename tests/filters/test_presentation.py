"""Array pickers, legends and charts, as ParaView's client sets them up."""

import numpy as np
import pytest

from gossan.algorithms.domains.common.samples import ROCKS
from gossan.algorithms.geometry.grid import Grid
from gossan.filters import presentation, simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.presentation.display import ensure_display
from gossan.filters.presentation.palette import category_color
from gossan.filters.presentation.reading import keep_readable
from support.pipelines import fetch, produce


def listed(proxy, name):
    domain = proxy.GetProperty(name).SMProperty.GetDomain("array_list")
    return {domain.GetString(index) for index in range(domain.GetNumberOfStrings())}


def test_a_picker_lists_the_arrays_that_fit_and_starts_on_one(scene):
    scene.deposit.UpdatePipeline()
    kriging = simple.GossanKriging(Samples=scene.samples, Target=scene.grid)
    numbers = {"Cu", "Zn", "density", "from", "to", "length"}
    assert listed(kriging, "Array") == numbers
    assert listed(kriging, "Mask") == {"None"}
    assert listed(kriging, "HoleArray") == {*numbers, "rock", "hole", "None"}
    assert (kriging.Array[1], kriging.Mask[1]) == ("Cu", "None")


def test_pickers_of_rocks_leave_out_grades_and_fractions_but_not_bare_codes(scene):
    samples = simple.GossanComposite(Input=scene.drillholes)
    samples.UpdatePipeline()
    rocks = simple.GossanClassifierC(Samples=samples, Target=scene.grid)
    assert (listed(rocks, "Array"), rocks.Array[1]) == ({"rock"}, "rock")
    coded = simple.Calculator(Input=samples, ResultArrayName="zone", Function="Cu > 1")
    coded.UpdatePipeline()
    assert listed(simple.GossanStatistics(Input=coded), "DomainArray") == {"None", "rock", "zone"}


def test_a_picker_of_an_input_left_out_can_be_drawn(scene):
    field = simple.GossanSGS(Target=scene.grid)
    arrays = field.GetProperty("HoleArray").SMProperty.GetDomain("array_list")
    assert (arrays.GetString(0), arrays.GetFieldAssociation(0)) == ("None", 0)
    assert not field.Samples


def test_an_empty_block_model_as_both_inputs_means_no_samples(scene):
    scene.grid.UpdatePipeline()
    scene.deposit.UpdatePipeline()
    assert not simple.GossanSGS(Samples=scene.grid, Target=scene.grid).Samples
    assert simple.GossanSGS(Samples=scene.truth, Target=scene.truth).Samples


def test_categories_are_named_in_the_legend_and_keep_the_users_colours(scene):
    scene.deposit.UpdatePipeline()
    colors = simple.GetColorTransferFunction("true_rock")
    assert colors.InterpretValuesAsCategories
    assert list(colors.Annotations)[4:6] == ["2", "Massive Sulphide"]
    colors.IndexedColors = [0.5] * 15
    scene.deposit.Seed = 2
    scene.deposit.UpdatePipeline()
    assert list(colors.IndexedColors) == [0.5] * 15


def test_datasets_that_code_one_array_differently_each_show_their_own_names(tmp_path):
    def reader(name, rocks):
        rows = (f"{k},0,0,{rock}" for k, rock in enumerate(rocks))
        (tmp_path / name).write_text("\n".join(["x,y,z,unit", *rows]))
        return str(tmp_path / name)

    def shown(display):
        colors = display.LookupTable
        shades = np.reshape(colors.IndexedColors, (-1, 3)).tolist()
        return dict(zip(list(colors.Annotations)[1::2], shades))

    first = simple.GossanPointsReader(FileName=reader("a.csv", ["ore", "waste"]))
    second = simple.GossanPointsReader(FileName=reader("b.csv", ["cover", "ore"]))
    simple.GossanIndicators(Input=first, Array="unit").UpdatePipeline()  # left out of date below
    ensure_display()
    view = simple.CreateView("RenderView")
    one, other = (presentation.show(each, view, "unit") for each in (first, second))
    assert (list(shown(one)), list(shown(other))) == (["ore", "waste"], ["cover", "ore"])
    assert shown(one)["ore"] == shown(other)["ore"] != shown(other)["cover"] != shown(one)["waste"]

    first.FileName = reader("c.csv", ["dyke", "gneiss"])
    view.Update()
    assert (list(shown(one)), list(shown(other))) == (["dyke", "gneiss"], ["cover", "ore"])
    simple.Delete(view)


def test_a_result_on_a_block_model_opens_in_colour(scene):
    model = simple.GossanNearestNeighbor(Samples=scene.samples, Target=scene.grid, Array="rock")
    ensure_display()
    view = simple.CreateView("RenderView")
    display = simple.Show(model, view)
    assert (display.Representation, display.ColorArrayName[1]) == ("Surface", "rock")
    assert "Stockwork" in list(display.LookupTable.Annotations)
    simple.Delete(view)


def test_a_table_opens_as_its_chart_and_the_users_edits_stay(scene):
    volumes = simple.GossanVolumeReport(Input=scene.truth, Array="true_rock")
    (view,) = presentation.panels("Bar")
    display = presentation.show(volumes, view)
    assert list(display.SeriesVisibility) == ["P10", "P50", "P90"]
    assert view.LegendLocation == "TopLeft"  # the volcanics' tall bars are on the right
    assert "Stockwork" in list(view.BottomAxisLabels)
    display.SeriesVisibility, view.ChartTitle = ["P50"], "Mine"
    scene.deposit.Seed = 2
    view.Update()
    assert (list(display.SeriesVisibility), view.ChartTitle) == (["P50"], "Mine")
    simple.Delete(view)


def test_no_two_of_many_rocks_share_a_colour():
    colors = np.array([category_color(index) for index in range(ROCKS.most)])
    assert len(np.unique(colors.round(2), axis=0)) == len(colors)


def test_thousands_of_names_enter_the_legend_when_they_are_shown(tmp_path):
    rows = (f"{k},0,0,B{k:04}" for k in range(1200))
    (tmp_path / "a.csv").write_text("\n".join(["x,y,z,blast", *rows]))
    points = simple.GossanPointsReader(FileName=str(tmp_path / "a.csv"))
    points.UpdatePipeline()
    ensure_display()
    view = simple.CreateView("RenderView")
    colors = presentation.show(points, view, "blast").LookupTable
    assert list(colors.Annotations)[-2:] == ["1199", "B1199"]
    assert colors == simple.GetColorTransferFunction("blast")
    simple.Delete(view)


def test_empty_blocks_are_not_drawn_and_colours_span_the_bulk_until_the_user_says():
    grid = Grid(0, 1, 10)
    is_core = (np.abs(grid.centers() - 5) < 3).all(axis=1)
    grades = np.where(is_core, np.linspace(1, 2, 1000), np.nan)
    grades[555] = 500
    model = simple.GossanNearestNeighbor(
        Samples=produce(point_cloud(grid.centers(), {"skewed": grades})),
        Target=produce(block_model(grid, {"mask": is_core})),
        Array="skewed",
    )
    ensure_display()
    view = simple.CreateView("RenderView")
    display = simple.Show(model, view)
    simple.Render(view)
    assert display.GetRepresentedDataInformation().GetBounds() == (2, 8) * 3
    assert not fetch(model).stored("vtkGhostType")
    colors = display.LookupTable
    assert 1.2 < colors.RGBPoints[0] < colors.RGBPoints[-4] < 1.8
    colors.RescaleTransferFunction(0, 50)
    model.SearchRadii = [9, 9, 9]
    simple.Render(view)
    simple.Render(view)
    assert colors.RGBPoints[-4] == 50
    simple.Delete(view)


def test_a_new_chart_takes_the_view_with_its_own_titles_and_the_rocks_colours(scene):
    (view,) = presentation.panels("Line")
    tonnes = simple.GossanGradeTonnage(Input=scene.truth, Array="true_Cu", Density=3)
    first = presentation.show(tonnes, view)
    plot = simple.GossanDistributionPlot(Input=scene.samples, Array="Cu", DomainArray="rock")
    second = presentation.show(plot, view)
    assert (first.Visibility, view.LeftAxisTitle) == (0, "Percent at or below")
    names, colors = list(second.SeriesColor), simple.GetColorTransferFunction("rock")
    listed = second.SMProxy.GetProperty("SeriesColor").FindDomain("vtkSMStringListDomain")
    assert names[::4] == [*map(listed.GetString, range(listed.GetNumberOfStrings())), "value_unit"]
    at, label = names.index("Shale"), list(colors.Annotations)[1::2].index("Shale")
    in_chart = [float(each) for each in names[at + 1 : at + 4]]
    assert in_chart == pytest.approx(list(colors.IndexedColors)[3 * label : 3 * label + 3])
    simple.Show(tonnes, view)
    assert (second.Visibility, view.LeftAxisTitle) == (0, "Tonnes")
    assert any(label.endswith("0M") for label in view.LeftAxisLabels)
    simple.Delete(view)


def test_a_spreadsheet_has_names_and_a_tables_own_order(scene):
    (view,) = presentation.panels("Table")
    volumes = simple.GossanVolumeReport(Input=scene.truth, Array="true_rock")

    def cells(source):
        presentation.show(source, view)
        keep_readable(view.SMProxy)
        simple.Render(view)
        sheet = view.GetClientSideObject()
        columns = range(sheet.GetNumberOfColumns())
        return {sheet.GetColumnName(k): sheet.GetValue(0, k).ToString() for k in columns}

    row = cells(volumes)
    assert [name for name in row if name[0].isdigit()][:3] == ["01 category", "02 P10", "03 P50"]
    assert row["03 P50"] == f"{fetch(volumes)['P50'][0]:.0f}"
    assert cells(scene.samples)["rock"] == "Cover"
    simple.Delete(view)


def test_a_model_with_solids_opens_as_an_outline_and_holes_open_by_rock(scene):
    model = simple.GossanImplicitModel(Samples=scene.samples, Target=scene.grid, Array="rock")
    (view,) = presentation.panels("3D")
    assert simple.Show(model, view).Representation == "Outline"
    holes = simple.Show(scene.drillholes, view)
    assert (holes.ColorArrayName[1], holes.LineWidth) == ("rock", 3)
    simple.Delete(view)
