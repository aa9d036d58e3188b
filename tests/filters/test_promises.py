"""Programs written against a release keep working, and what it stored keeps opening.

tools/record_release.py made each folder of tests/releases, on that release's own commit.
"""

import gzip
import json
import shutil
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest

from gossan.algorithms.kriging.estimate import krige
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.formats.table import read_table
from support import offers
from support.pipelines import fetch, record
from support.processes import SUPPORT, pvbatch
from support.public_data import ROOT

RELEASES = sorted((ROOT / "tests" / "releases").iterdir())
STATES = [state for release in RELEASES for state in sorted(release.glob("states/*.pvsm.gz"))]
# The examples whose results were wrong in a release. docs/upgrading.md says how each differs.
CORRECTED = {
    "1": {
        "indicator_kriging_of_thresholds",  # declustered class means
        *("snesim", "contact_sim"),  # each array's own random numbers
        *("clean_realizations", "contact_statistics", "compare_models"),  # which take SNESIM's
        *("classifier_calibrated", "classifier_along_a_field", "validate_domains"),  # too sure
        *("decluster", "swath_plot", "distance_simulation"),  # the ends of holes weighed too much
        *("turning_bands", "turning_bands_in_simulated_domains", "distance_simulation_by_sgs"),
        *("sgs", "sgs_along_a_local_field", "sgs_with_a_secondary"),  # that, and the mean's spread
        *("histogram_reproduction", "variogram_reproduction"),  # which take SGS's
        *("sis", "dss", "dss_in_simulated_domains"),  # rare rocks' shares; skewed grades' variance
        "implicit_model",  # its surfaces had gaps between them, and steps at the mask
        "variogram_model",  # its chart has further rows: the axes, and down the holes
    }
}
# The defaults that gave wrong results. Each still gives the released one where that was right.
CORRECTED_DEFAULTS = {
    "GossanGradeTonnage": ("GradeUnit", "LengthUnit"),
    "GossanClassifierC": ("Method",),
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def load(file):
    return json.loads(file.read_text(encoding="utf-8"))


def test_filters_keep_their_classes_ports_properties_and_defaults(release):
    current = offers.filter_facts()
    for name, facts in load(release / "filters.json").items():
        assert offers.resolve(facts.pop("class")) is offers.resolve(current[name]["class"])
        for setting in CORRECTED_DEFAULTS.get(name, ()):
            facts[setting] = "Choice 'Automatic'"
        assert facts.items() <= current[name].items(), name


def accepts_every_call_of(now, then):
    """Whether arguments keep their names, places and defaults, and new ones are optional."""
    by_name = {name: (place, *rest) for place, (name, *rest) in enumerate(now)}
    for place, (name, kind, *default) in enumerate(then):
        new_place, new_kind, *new_default = by_name.pop(name, (None, None))
        moved = kind != "KEYWORD_ONLY" and (place, kind) != (new_place, new_kind)
        if new_kind is None or moved or (default and default != new_default):
            return False
    return all(default or kind.startswith("VAR") for _, kind, *default in by_name.values())


@pytest.mark.parametrize(
    ("changed", "is_safe"),
    [
        (lambda a, b=1, c=2: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b=2: 0, False),
        (lambda a, b=1, *, c: 0, False),
        (lambda x, b=1: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a: 0, False),
    ],
)
def test_a_changed_signature_is_noticed(changed, is_safe):
    released = offers.signature_of(lambda a, b=1: 0)
    assert accepts_every_call_of(offers.signature_of(changed), released) == is_safe


def test_offered_functions_and_classes_take_the_same_calls(release):
    for path, signature in load(release / "offered.json").items():
        offered = offers.resolve(path)
        assert not signature or accepts_every_call_of(offers.signature_of(offered), signature), path


def test_a_public_name_that_has_moved_is_still_at_its_old_path(release):
    then = load(release / "public.json")
    now = offers.public_names()
    arrived = {name for module in now for name in now[module] if name not in then.get(module, ())}
    for module, names in then.items():
        for name in arrived.intersection(names):
            offers.resolve(f"{module}.{name}")


def test_a_filter_written_on_the_released_bases_still_runs():
    names = (
        "conditioning.FromSamples",
        "conditioning.Searching",
        "variogram_source.UsingVariogram",
        "realizations.SimulationFilter",
    )
    bases = tuple(offers.resolve(f"gossan.filters.core.{name}") for name in names[::-1])
    conditioning = offers.resolve("gossan.algorithms.simulation.conditioning.Conditioning")

    def execute(self):
        model = self.shared("model", lambda: self.model(self.data, self.array))
        known = conditioning.of(self.data.points, self.sample_values(), self.holes())
        found = krige(
            known.points, known.values, self.locations(), model, self.search(model.anisotropy)
        )
        return self.target.with_arrays({self.array: found.values + self.step})

    own = type("Own", bases, {"execute": execute})(
        samples=point_cloud(np.eye(3), {"Cu": np.array([1, 2, np.nan])}),
        target=point_cloud(np.array([[0.9, 0.2, 0]])),
        array="Cu",
        variogram="spherical(9)",
        max_neighbors=1,
    )
    assert own.result(realization=3).numbers("Cu").tolist() == [4]


def test_scripts_keep_their_flags(release):
    for script, flags in load(release / "flags.json").items():
        assert flags.items() <= offers.flags_of(ROOT / "scripts" / script).items(), script


def stored_values(state):
    """Count the values that a state has for each property of each kind of Gossan filter."""
    return Counter(
        (proxy.get("type"), setting.get("name"), *(each.get("value") for each in values))
        for proxy in ElementTree.parse(state).iter("Proxy")
        if proxy.get("type", "").startswith("Gossan")
        for setting in proxy.findall("Property")
        if (values := setting.findall("Element")) and setting.get("name") != "TimestepValues"
    )


@pytest.mark.parametrize("packed", STATES, ids=lambda file: f"{file.parts[-3]}-{file.stem}")
def test_a_state_opens_with_every_setting_and_gives_its_results(packed, tmp_path):
    folder = shutil.copytree(packed.parent, tmp_path / "states")
    (folder / "then.pvsm").write_bytes(gzip.decompress(packed.read_bytes()))
    runs = packed.name.startswith("examples")  # the shipped states take minutes to compute
    pvbatch(SUPPORT / "reopen_state.py", "then.pvsm", *["results"] * runs, folder=folder)

    settings = stored_values(folder / "then.pvsm")
    assert settings
    assert not settings - stored_values(folder / "now.pvsm")
    if runs:
        found, corrected = load(folder / "results now.json"), CORRECTED[packed.parts[-3]]
        differing = set()
        for name, arrays in load(folder / "results.json").items():
            assert arrays.keys() <= found[name].keys(), name
            if not all(np.allclose(found[name][key], arrays[key], 1e-3, 1e-9) for key in arrays):
                differing.add(name)
        assert differing <= corrected


def in_order(data):
    """Return the rows inside the mask, in an order that no writer can change."""
    rows = data.target().active
    return rows[np.lexsort(data.points[rows].round(3).T)]


@pytest.mark.parametrize("extension", ["csv", "xlsx", "gslib", "sgems"])
@pytest.mark.parametrize(
    ("truth", "reader"),
    [("samples.vtp", "GossanPointsReader"), ("model.vti", "GossanBlockModelReader")],
)
def test_a_written_file_opens_whole(release, truth, reader, extension):
    file = release / "files" / truth
    written = fetch(simple.OpenDataFile(str(file)))
    read = fetch(getattr(simple, reader)(FileName=str(file.with_suffix(f".{extension}"))))
    ours, theirs = in_order(written), in_order(read)
    np.testing.assert_allclose(read.points[theirs], written.points[ours], rtol=0, atol=1e-6)
    assert {"rock", "Cu"} <= set(written.names)
    for name in set(written.names) - {"mask"}:
        if written.is_categorical(name):
            found, expected = (each.categories(name).spelled() for each in (read, written))
            assert np.array_equal(found[theirs], expected[ours])
        else:
            np.testing.assert_allclose(
                read.numbers(name)[theirs], written.numbers(name)[ours], 1e-6
            )


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_written_table_has_the_tonnes_that_its_model_gives_today(release, extension):
    model = simple.OpenDataFile(str(release / "files" / "model.vti"))
    tonnes = fetch(simple.GossanGradeTonnage(Input=model, Array="Cu", Cutoffs=[0, 0.2, 0.5]))
    table = read_table(release / "files" / f"tonnes.{extension}")
    assert len(table.names) >= 5
    for name in table.names:
        np.testing.assert_allclose(table.column(name), tonnes[name], 1e-9)


def test_what_was_attached_to_saved_samples_still_serves(release):
    samples = simple.OpenDataFile(str(release / "files" / "samples.vtp"))
    model = simple.OpenDataFile(str(release / "files" / "model.vti"))
    saved = fetch(model)
    again = simple.GossanKriging(Samples=samples, Target=model, Array="Cu")
    np.testing.assert_allclose(fetch(again).numbers("Cu"), saved.numbers("Cu"), 1e-6)
    assert record(again)["chosen"]["variogram"] == saved.history[-1]["chosen"]["variogram"]
    back = simple.GossanBackTransform(Input=samples, Samples=samples, Array="Cu_score")
    original = fetch(samples)
    np.testing.assert_allclose(fetch(back).numbers("Cu"), original.numbers("Cu"), 1e-6)


def test_a_saved_models_history_still_makes_a_report(release, tmp_path):
    model = simple.OpenDataFile(str(release / "files" / "model.vti"))
    simple.GossanReport(Input=[model], FileName=str(tmp_path / "report.html")).UpdatePipeline()
    pages = (release / "files" / "report.html", tmp_path / "report.html")
    for step in fetch(model).history:
        title = step["filter"].removeprefix("Gossan ")
        assert all(title in page.read_text(encoding="utf-8") for page in pages)
