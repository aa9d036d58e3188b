import shutil
from datetime import date
from xml.etree import ElementTree

import numpy as np
import pytest

from gossan.algorithms.errors import InputError
from gossan.filters import simple
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.results import report
from gossan.filters.results.report import Report
from support.pipelines import fetch
from support.processes import run

NAME = '<b>&"Jaspelíto'


def page(path):
    """The page is well-formed XML too, so a stray tag or ampersand fails here."""
    return ElementTree.fromstring(path.read_text(encoding="utf-8"))


def texts(root, tag):
    return [each.text for each in root.iter(tag)]


def test_a_pipeline_is_reported_with_its_variogram_and_parameters(scene):
    model = simple.GossanKriging(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram="sph(200)", MaxNeighbors=7
    )
    volumes = simple.GossanVolumeReport(Input=scene.truth, Array="true_rock")
    path = scene.folder / "run.html"
    fetch(simple.GossanReport(Input=[volumes, model], FileName=str(path)))
    root = page(path)
    cells = texts(root, "td")
    assert f"{fetch(volumes)['P50'][0]:,.0f}" in cells
    assert cells[cells.index("MaxNeighbors") + 1] == "7"
    assert "spherical(200)" in texts(root, "code")[0]
    assert len(texts(root, "svg")) == 2
    assert texts(root, "h3").count("Example Deposit") == 1
    assert all(each.get("href", "#")[0] == "#" and not each.get("src") for each in root.iter())


def test_text_stays_text(tmp_path):
    chart = Chart("rock", [NAME], [], NAME, NAME, NAME)
    table = Table({"rock": [NAME, "a,b"], NAME: [1.5, np.nan]}, chart)
    Report(input=[table], file_name=tmp_path / "a.html", heading=NAME, remarks=NAME).output()
    root = page(tmp_path / "a.html")
    for tag in ("title", "h1", "h2", "p", "th", "td", "text"):
        assert NAME in texts(root, tag)
    assert texts(root, "td")[1:] == ["1.5", "a,b", None]


@pytest.mark.parametrize("values", [[], [3.0], [0.0, 0.0], [np.nan, np.inf], [-1e-9, 7.75e6]])
@pytest.mark.parametrize("bars", [False, True])
def test_awkward_columns_are_drawn_at_finite_places(tmp_path, values, bars):
    table = Table(
        {"x": np.array(values), "y": np.array(values)}, Chart("x", ["y"], ["y"], bars=bars)
    )
    Report(input=[table], file_name=tmp_path / "a.html").output()
    root = page(tmp_path / "a.html")
    paths = [str(each.attrib) for tag in ("path", "circle") for each in root.iter(tag)]
    assert bool(paths) == bool(values)
    assert not any("nan" in each or "inf" in each for each in paths)


def test_points_land_on_their_ticks(tmp_path):
    table = Table({"x": [0.0, 20, 100], "y": [0.0, 4e6, 5e6]}, Chart("x", markers=["y"]))
    Report(input=[table], file_name=tmp_path / "a.html").output()
    root = page(tmp_path / "a.html")
    ticks = {each.text: each for each in root.iter("text")}
    x, y = ticks["20"].get("x"), float(ticks["4M"].get("y")) - 4
    dot = list(root.iter("circle"))[1]
    assert (dot.get("cx"), dot.get("cy")) == (x, f"{y:.1f}")


def test_a_wide_table_is_cut_into_parts_that_repeat_its_keys(tmp_path):
    table = Table({"domain": ["ore"], **{f"c{k}": [k] for k in range(13)}})
    Report(input=[table], file_name=tmp_path / "a.html").output()
    cells = texts(page(tmp_path / "a.html"), "td")
    assert cells == ["ore", *map(str, range(11)), "ore", "0", "11", "12"]


def test_a_failure_leaves_the_earlier_page_and_other_files_alone(tmp_path, monkeypatch):
    table, path = Table({"a": [1]}), tmp_path / "a.html"
    path.write_text("earlier")
    monkeypatch.setattr(report, "html_page", lambda *_: "\ud800")
    with pytest.raises(UnicodeError):
        Report(input=[table], file_name=path).output()
    with pytest.raises(InputError, match="ends in"):
        Report(input=[table], file_name=tmp_path / "assays.csv").output()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@pytest.fixture
def chapter(scene):
    """Return the path of a report whose tables were given in the wrong order, and its tonnes."""
    tonnes = simple.GossanGradeTonnage(Input=scene.truth, Array="true_Cu", Density=3, Cutoffs=[0.5])
    section = simple.GossanSection(Model=scene.truth, Holes=scene.drillholes, Array="true_Cu")
    tables = [
        tonnes,
        simple.GossanSwathPlot(
            Samples=scene.samples, Model=scene.truth, Array="Cu", ModelArrays=["true_Cu"]
        ),
        simple.OutputPort(section, 5),
        simple.GossanExperimentalVariogram(Input=scene.samples, Array="Cu"),
        simple.GossanStatistics(Input=scene.samples, Array="Cu", DomainArray="rock"),
    ]
    fetch(simple.GossanReport(Input=tables, FileName=str(path := scene.folder / "chapter.html")))
    return path, fetch(tonnes)["tonnes"][0]


PARTS = ["Statistics", "Variograms", "Sections", "Validation", "Tonnes and grades"]


def test_the_report_is_a_chapter_with_rounded_tonnes(chapter):
    root = page(chapter[0])
    assert texts(root, "h2") == [*PARTS, "How the results were made"]
    assert "Tonnes (Mt)" in texts(root, "th")
    assert f"{chapter[1] / 1e6:#.3g}" in texts(root, "td")
    assert any(str(date.today()) in each for each in filter(None, texts(root, "p")))
    assert any("has no data checks" in each for each in filter(None, texts(root, "p")))


@pytest.mark.thorough
@pytest.mark.skipif(not all(map(shutil.which, ("chromium", "pdftotext"))), reason="no browser")
def test_a_browser_prints_the_chapter_with_its_section_and_nothing_off_the_page(chapter, tmp_path):
    pdf, profile = tmp_path / "chapter.pdf", f"--user-data-dir={tmp_path}"
    run(
        [
            "chromium",
            "--headless",
            "--no-sandbox",
            profile,
            f"--print-to-pdf={pdf}",
            chapter[0].as_uri(),
        ]
    )
    printed = " ".join(run(["pdftotext", "-layout", pdf, "-"]).split())
    places = [printed.rindex(f"{number}. {part}") for number, part in enumerate(PARTS, start=1)]
    assert places == sorted(places)
    assert "400 RL" in printed[places[2] : places[3]]  # a coordinate on the drawing
    assert "upper_quartile max" in printed  # the last columns of the widest table
    assert f"{chapter[1] / 1e6:#.3g}" in printed[places[-1] :]
