"""The quick start in the real GUI, played by ParaView's own player of clicks."""

import json
from xml.etree import ElementTree

import numpy as np

WINDOW = "pqClientMainWindow"
PANEL = f"{WINDOW}/propertiesDock/propertiesPanel"
FIELDS = (
    f"{PANEL}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/PropertiesFrame/ProxyPanel"
)
SURVEY_THE_STATE = """
import json
import numpy as np
from paraview import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table

def output(name, port=0):
    simple.FindSource(name).UpdatePipeline(0.0)
    return simple.FindSource(name).GetClientSideObject().GetOutputDataObject(port)

simple.RenderAllViews()
rocks, grades = Dataset.of(output("Summary")), Dataset.of(output("Grade Summary"))
kept = grades.has_value("Cu_pct_mean")
views = simple.GetViewsInLayout(simple.GetLayoutByName("Gossan"))
planes = simple.FindSource("Section"), simple.FindSource("Behind Section").ClipType
spaces = [each for each in views if each.GetXMLName() == "RenderView"]
found = {
    "sources": [name for name, _ in simple.GetSources()],
    "sights": [each.GetActiveCamera().GetDirectionOfProjection() for each in spaces],
    "views": len(views),
    "points": grades.points[kept][::50].tolist(),
    "rocks": rocks.categories("lith_mode").spelled()[kept][::50].tolist(),
    "volume": kept.sum() * grades.grid.cell_volume,
    "tonnes": Table.of(output("Tonnes")).columns["tonnes"][0],
    "origins": [list(each.Origin) for each in planes],
    "holes": Table.of(output("Section", 5)).columns["names"][0],
}
with open("state.json", "w") as file:
    json.dump(found, file)
"""


def ground(x):
    return 100 + 0.2 * x


def write_tables(folder):
    """Nine holes on a slope, through 20 m of cover into ore. The names tell nothing."""
    random = np.random.default_rng(1)
    places = {f"H{i}{j}": (50 * i, 50 * j) for i in range(3) for j in range(3)}
    tables = {
        "a.csv": ["hole,from,to,lith", *(f"{h},0,20,cover\n{h},20,60,ore" for h in places)],
        "b.csv": ["hole,x,y,z", *(f"{h},{x},{y},{ground(x)}" for h, (x, y) in places.items())],
        "c.csv": ["hole,from,to,Cu_pct,SG"],
        "d.csv": ["hole,depth,azimuth,dip", *(f"{h},0,0,-90" for h in places)],
    }
    for hole in places:
        for top in range(0, 60, 5):
            grade = random.lognormal(0 if top >= 20 else -2, 0.3)
            tables["c.csv"].append(f"{hole},{top},{top + 5},{grade:.3f},3")
    for name, rows in tables.items():
        (folder / name).write_text("\n".join(rows))
    return str(folder / ";".join(tables))


def play(user, events):
    script = ElementTree.Element("pqevents")
    for target, command, arguments in events:
        ElementTree.SubElement(
            script, "pqevent", object=target, command=command, arguments=arguments
        )
    ElementTree.ElementTree(script).write(user.home.parent / "clicks.xml")
    return user.paraview("--test-script=clicks.xml")


def test_the_quick_start_gives_a_pipeline_that_a_restarted_gui_reloads(user, tmp_path):
    state = tmp_path / "mine.pvsm"
    said = play(
        user,
        [
            (f"{WINDOW}/menubar", "activate", "menuSources"),
            (f"{WINDOW}/menubar/menuSources/Gossan Data", "activate", "GossanQuickStart"),
            (f"{FIELDS}/Tables/FileChooser/FileButton", "activate", ""),
            (f"{FIELDS}/Tables/FileChooser/pqFileDialog", "filesSelected", write_tables(tmp_path)),
            (f"{PANEL}/Accept", "activate", ""),
            *[(WINDOW, "pause", "20")] * 60,  # between two of which the pipeline is built
            (f"{FIELDS}/Next/1QPushButton0", "activate", ""),
            (f"{WINDOW}/menubar", "activate", "menu_File"),
            (f"{WINDOW}/menubar/menu_File", "activate", "actionFileSaveServerState"),
            (f"{WINDOW}/FileSaveServerStateDialog", "filesSelected", str(state)),
        ],
    )
    assert "Traceback" not in said
    assert "Warning: Gossan" not in said

    user.gui(f"from paraview import simple\nsimple.LoadState({str(state)!r})\n{SURVEY_THE_STATE}")
    found = json.loads((user.home.parent / "state.json").read_text())
    assert (found["sources"].count("Drillholes"), found["views"]) == (1, 4)
    x, _, z = np.transpose(found["points"])
    depths = ground(x.clip(0, 100)) - z
    assert depths.min() > -1
    rocks = np.array(found["rocks"])
    assert set(rocks[depths < 10]) == {"cover"}
    assert set(rocks[(depths > 30) & (depths < 55)]) == {"ore"}
    np.testing.assert_allclose(found["tonnes"], 3 * found["volume"])
    assert any(np.allclose(sight, (0, 1, 0)) for sight in found["sights"])
    assert found["origins"][0] == found["origins"][1]
    assert found["holes"] == "H02, H12, H22"  # one step north of the middle
