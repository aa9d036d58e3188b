"""Array pickers, legends and charts, as ParaView's client sets them up."""

import numpy as np

from gossan.algorithms.domains.common.samples import ROCKS
from gossan.filters import presentation, simple
from gossan.filters.presentation.display import ensure_display
from gossan.filters.presentation.palette import category_color


def test_a_picker_lists_the_inputs_arrays_and_starts_on_its_main_one(scene):
    scene.deposit.UpdatePipeline()
    kriging = simple.GossanKriging(Samples=scene.samples, Target=scene.grid)
    domain = kriging.GetProperty("Array").SMProperty.GetDomain("array_list")
    listed = {domain.GetString(index) for index in range(domain.GetNumberOfStrings())}
    assert listed == {"rock", "Cu", "Zn", "density", "hole", "from", "to", "length"}
    assert (kriging.Array[1], kriging.Mask[1]) == ("rock", "None")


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
