"""Geological models of deposits whose surfaces are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from gossan.algorithms.anisotropy.frames import dip_frames
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.solids import Envelope
from gossan.algorithms.domains.geology.blocks import Realization
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.events import Event, check_sequence
from gossan.algorithms.domains.geology.faults import Fault, fault_events
from gossan.algorithms.domains.geology.fitting import _Likelihood
from gossan.algorithms.domains.geology.logs import Logs
from gossan.algorithms.domains.geology.model import Geology, Solids
from gossan.algorithms.domains.geology.observations import NO_SIDES, Observations
from gossan.algorithms.domains.geology.ordering import Columns
from gossan.algorithms.domains.geology.potential import Potential
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.synthetic.drilling import Intervals, broken_at_contacts

NAMES = tuple("ABCD")
COLLARS = np.array([(x, y, 100.0) for x in range(20, 240, 40) for y in range(20, 200, 40)])
BOX = Grid(0, (6, 10, 1), (40, 20, 100))


def drilled(truth, collars=COLLARS, aim=(0, 0, -1), length=100):
    """Return the data of straight holes, logged to 0.1 m."""
    holes, steps = np.indices((len(collars), length // 5)).reshape(2, -1)
    aim = 5 * np.divide(aim, np.linalg.norm(aim))
    starts = collars[holes] + steps[:, None] * aim
    core = broken_at_contacts(Intervals(holes, 5.0 * steps, starts, starts + aim), truth)
    middles = (core.starts + core.ends) / 2
    samples = RockSamples.of(middles, Categories.named(truth(middles), NAMES), core.holes)
    names = tuple(f"H{hole}" for hole in range(len(collars)))
    logs = Logs.of(samples, (core.starts, core.ends), core.depths, names)
    return GeologicalData(samples.rocks, samples, logs, are_exact=True)


def modelled(data, *rows):
    return Geology.of(data, [Event.parsed((*row, "", "")[:4], data.rocks) for row in rows])


def rows_of(geology):
    return [each.row(geology.rocks)[:2] for each in geology.events]


def drawn(geology, target, count=5):
    model = geology.on(target)
    return np.array([model.rocks(Realization(1, k)).labels for k in range(count)])


def beds(points):
    """B wedges out eastward."""
    x, y, z = points.T
    base = 70 + 6 * np.sin(x / 50) - y / 20
    return np.select([z > base, z > base - (150 - x) / 10, z > base - 35], [0, 1, 2], 3)


def lens(points):
    """It dips 60 degrees west, is 4 m thick in the middle, and closes."""
    x, y, z = points.T
    along, across = (z - 50) * 0.866 + (x - 120) * 0.5, (z - 50) * 0.5 - (x - 120) * 0.866
    return (
        np.abs(across + np.sin(y / 30)) < 2 * (1 - (along / 45) ** 2 - ((y - 100) / 75) ** 2)
    ) * 1


def lens_holes():
    places = [
        (120 + 0.5 * s - 39, y, 50 + 0.866 * s + 19.5)
        for s in range(-60, 61, 20)
        for y in range(10, 200, 30)
    ]
    return drilled(lens, np.array(places), (2, 0, -1), 85)


def thrown(throw, dip=60):
    """Return flat layers, cut by a fault that dips east, and points on that fault."""

    def easting(z):
        return 125 + (50 - z) / np.tan(np.radians(dip))

    def truth(points):
        x, y, z = points.T
        level = z + throw * (x > easting(z)) + y / 30
        return np.select([level > 70, level > 45], [0, 1], 2)

    return truth, Marks.of([(easting(z), y, z) for y in (0, 100, 200) for z in (0, 50, 100)])


@pytest.fixture(scope="module")
def layered():
    data = drilled(beds)
    return data, Geology.of(data)


def test_layers_are_inferred_and_never_out_of_order(layered):
    _, geology = layered
    assert " + ".join(name for _, name in rows_of(geology)) == "A + B + C + D"
    assert {kind for kind, _ in rows_of(geology)} <= {"Cover", "Layers"}
    columns = drawn(geology, BOX).reshape(-1, *BOX.shape)
    assert (np.diff(columns, axis=1) <= 0).all()
    assert (columns == beds(BOX.centers()).reshape(BOX.shape)).mean() > 0.98
    assert np.ptp(columns, axis=0).any()
    assert (columns[..., 32:] == 1).mean() < 1e-3  # B stays wedged out


def test_every_realization_honours_contacts_to_five_centimetres(layered):
    data, geology = layered
    logs, rows = data.logs, data.logs.contacts
    beside = np.vstack([logs.ends[rows] + (0, 0, 0.05), logs.ends[rows] - (0, 0, 0.05)])
    logged = np.concatenate([logs.labels[rows], logs.labels[rows + 1], logs.labels])
    assert (drawn(geology, np.vstack([beside, logs.points]), 10) == logged).all()


def test_a_grid_and_its_points_get_the_same_realization(layered):
    cells = np.arange(0, BOX.size, 17)
    on_grid, at_points = drawn(layered[1], BOX, 1), drawn(layered[1], BOX.centers(cells), 1)
    assert (on_grid[0, cells] == at_points[0]).mean() > 0.999


def test_a_hole_that_ends_in_a_rock_keeps_the_next_contact_below_it():
    def basin(points):
        return 1 * (points[:, 2] < 80 - 50 * (np.hypot(*(points[:, :2] - (140, 100)).T) < 10))

    data = drilled(basin, length=40)
    assert (drawn(modelled(data, ("Cover", "A")), [[140, 100, 60.1]], 20) == 0).all()


def test_the_model_is_the_same_at_utm_coordinates():
    shift, rows = np.array([512_345.0, 7_654_321.0, 1000.0]), [("Layers", "A + B + C + D")]
    here = modelled(drilled(beds), *rows)
    there = modelled(drilled(lambda points: beds(points - shift), COLLARS + shift), *rows)
    points = BOX.centers(np.arange(0, BOX.size, 31))
    assert (drawn(here, points, 2) == drawn(there, points + shift, 2)).mean() > 0.9995


def test_a_thin_lens_is_inferred_whole_closed_and_of_the_right_volume():
    geology = Geology.of(lens_holes())
    assert rows_of(geology)[0] == ("Vein", "B")
    axes = dip_frames([270], [60])[0]
    grid = Grid((120, 100, 50) - np.array([70, 100, 8]) @ axes, (4, 4, 0.25), (35, 50, 64), axes)
    truth = 4 * np.pi * 45 * 75 / 2
    for labels in drawn(geology, grid):
        bodies = np.bincount(ndimage.label(labels.reshape(grid.shape))[0].ravel())[1:]
        assert bodies.max() > 0.97 * bodies.sum()
        assert bodies.sum() * grid.cell_volume == pytest.approx(truth, rel=0.1)
    solids = Solids(geology, Envelope(Grid(0, 10, (24, 20, 10))), 5000).of()
    mesh = Mesh(solids.vertices, solids.triangles[solids.rock.labels == 1])
    assert mesh.oriented
    assert mesh.volume == pytest.approx(truth, rel=0.1)  # from cells of 10 m


def test_two_veins_of_one_rock_take_a_row_each():
    def pair(points):
        level = points[:, 2] - points[:, 0] / 8
        return 1 * ((np.abs(level - 55) < 1.5) | (np.abs(level - 25) < 1.5))

    with pytest.warns(GossanWarning, match="also occurs off its vein, in holes H0, H1"):
        modelled(drilled(pair), ("Vein", "B"))
    geology = modelled(drilled(pair), ("Vein", "B"), ("Vein", "B"))
    assert (geology.on(BOX).rocks().labels == pair(BOX.centers())).mean() > 0.997


def test_an_intrusion_cuts_older_layers():
    def cut(points):
        is_inside = np.linalg.norm((points - (120, 100, 45)) / (75, 65, 30), axis=1) < 1
        return np.where(is_inside, 2, points[:, 2] < 50 + points[:, 0] / 40)

    geology = Geology.of(drilled(cut))
    assert ("Intrusion", "C") in rows_of(geology)
    labels, truth = geology.on(BOX).rocks().labels, cut(BOX.centers())
    assert (labels == truth).mean() > 0.98
    assert (labels == 2).sum() == pytest.approx((truth == 2).sum(), rel=0.1)


@pytest.mark.parametrize("throw", [15, -20])
def test_a_throw_is_estimated_and_the_solids_fit_across_the_fault(throw):
    truth, marks = thrown(throw)
    geology = modelled(
        replace(drilled(truth), faults={"F": marks}), ("Fault", "F"), ("Layers", "A + B + C")
    )
    assert geology.faults[0].throw == pytest.approx(throw, abs=0.3)
    expected = truth(BOX.centers())
    assert (drawn(geology, BOX, 2) == expected).mean() > 0.995
    solids = Solids(geology, Envelope(BOX), 8000).of(Realization(1, 0))
    meshes = [Mesh(solids.vertices, solids.triangles[solids.rock.labels == k]) for k in range(3)]
    assert all(mesh.oriented for mesh in meshes)
    volumes = [mesh.volume for mesh in meshes]
    assert sum(volumes) == pytest.approx(BOX.size * BOX.cell_volume, rel=1e-9)
    assert volumes == pytest.approx(np.bincount(expected) * BOX.cell_volume, rel=0.02)


def test_a_typed_throw_is_used_where_no_hole_shows_it():
    truth, marks = thrown(15)
    data = replace(drilled(truth, COLLARS[COLLARS[:, 0] < 80]), faults={"F": marks})
    with pytest.warns(GossanWarning, match="both sides of F"):
        modelled(data, ("Fault", "F"), ("Layers", "A + B + C"))
    with pytest.warns(GossanWarning, match="No rock is older than F"):
        modelled(data, ("Layers", "A + B + C"), ("Fault", "F"))
    geology = modelled(data, ("Fault", "F", "15"), ("Layers", "A + B + C"))
    assert (geology.on(BOX).rocks().labels == truth(BOX.centers())).mean() > 0.98


def test_a_repeated_layer_with_no_fault_names_its_holes():
    data = drilled(thrown(-30, dip=50)[0])
    with pytest.warns(GossanWarning) as heard:
        modelled(data, ("Layers", "A + B + C"))
    repeats = [np.any(np.diff(data.logs.labels[data.logs.holes == k]) < 0) for k in range(30)]
    named = ", ".join(f"H{hole}" for hole in np.flatnonzero(repeats))
    assert 0 < sum(repeats) < 12
    assert f"a layer repeats, in holes {named}." in str(heard[0].message)


def test_a_fault_ends_on_one_that_it_does_not_cross():
    long = Marks.of([(120, y, z) for y in (0, 100, 200) for z in (0, 100)])
    short = Marks.of([(x, 95, z) for x in (122, 180, 240) for z in (0, 100)])
    faults = fault_events({"Short": short, "Long": long})
    assert [(each.fault, each.ends_on) for each in faults] == [("Long", ""), ("Short", "Long")]

    def truth(points):
        x, y, z = points.T
        return 1 * (z + (x > 120) * (10 + 15 * (y > 95)) < 70)

    data = replace(drilled(truth), faults={"Short": short, "Long": long})
    geology = Geology.of(data, [*faults, Event("Layers", (0, 1))])
    assert [each.throw for each in geology.faults] == pytest.approx([10, 15], abs=0.3)
    assert len(geology.on(BOX).blocks[-1]) == 3


def test_dips_tilt_a_contact_that_one_fence_of_holes_leaves_free():
    def truth(points):
        return 1 * (points[:, 2] < 50 - (points[:, 1] - 100) * np.tan(np.radians(20)))

    fence = drilled(truth, COLLARS[COLLARS[:, 1] == 100])
    dips = Marks.of(fence.logs.ends[fence.logs.contacts], poles=dip_frames([0], [20])[0, 2])
    plain, guided = (
        (modelled(data, ("Layers", "A + B")).on(BOX).rocks().labels == truth(BOX.centers())).mean()
        for data in (fence, replace(fence, dips=dips))
    )
    assert plain < 0.85 < 0.97 < guided


def test_mapped_contacts_alone_show_an_overturned_fold():
    turns = np.radians(np.arange(-40, 221, 12))
    rings = [
        (120 + r * np.cos(a), y, 30 + r * np.sin(a))
        for r in (55, 42, 30)
        for a in turns
        for y in (60, 140)
    ]
    marks = Marks.of(rings, np.repeat(range(3), len(rings) // 3))
    geology = Geology.of(GeologicalData(Categories.named([], NAMES), contacts=marks))
    assert rows_of(geology) == [("Folded Layers", "A + B + C + D")]
    below = [(120 + r * np.cos(-0.5), 100, 30 + r * np.sin(-0.5)) for r in (60, 48, 36, 25)]
    assert geology.on(below).rocks().labels.tolist() == [0, 1, 2, 3]


def test_withholding_a_hole_equals_kriging_without_it(layered):
    potential = layered[1].structures[-1].potential
    data = potential.data.take(~potential.data.bounded)
    probes = Observations.of(np.array([[75.0, 66, 50]]), data.loadings[0], NO_SIDES, 7)
    quick = Potential(potential.prior, data).at(probes, withholding=True)
    slow = Potential(potential.prior, data.take(data.holes != 7)).at(probes)
    assert np.ravel(quick) == pytest.approx(np.ravel(slow), rel=1e-3)


def test_the_likelihood_has_the_gradient_that_it_states(layered):
    potential = layered[1].structures[-1].potential
    prior = potential.prior.with_numbers(0.7 * potential.prior.numbers)
    likelihood = _Likelihood(prior, potential.data.take(~potential.data.bounded))
    nudges = 1e-3 * np.eye(len(prior.numbers))
    up, down = (
        np.array([likelihood.at(prior.with_numbers(prior.numbers + s * n))[0] for n in nudges])
        for s in (1, -1)
    )
    assert likelihood.at(prior)[1] == pytest.approx((up - down) / 2e-3, abs=0.02)


def test_the_order_down_holes_tells_layers_from_what_cuts_them():
    columns = Columns(((0, 1, 2), (0, 3, 0, 1), (0, 1, 3, 1, 2), (1, 2), (0, 3, 0), (0, 1, 2)))
    assert columns.structure() == ((3,), (0, 1, 2), ())
    assert Columns(((0, 1, 0, 1), (1, 0, 1), (1, 0), (0, 1))).structure()[1] == ()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("Sill", "A", "", "")], "no kind of event"),
        ([("Vein", "A + B", "", "")], "takes one rock"),
        ([("Layers", "A + B", "thick", "")], "must be numbers"),
        ([("Fault", "F", "1,5", "")], "must be numbers"),
        ([("Layers", "A + B", "-3", "")], "must be positive"),
        ([("Vein", "A", "3", "")], "cannot use"),
        ([("Cover", "A", "", ""), ("Layers", "A + B", "", "")], "twice"),
        ([("Fault", "G", "", "")], "must be one of the Faults"),
        ([("Fault", "F", "", "G")], "earlier row"),
        ([("Cover", "A", "", "")], "Add a row of kind Fault"),
    ],
)
def test_a_faulty_sequence_is_refused(rows, words):
    rocks = Categories.named([], NAMES)
    with pytest.raises(InputError, match=words):
        check_sequence([Event.parsed(row, rocks) for row in rows], rocks, ["F"])


def test_mapped_data_that_cannot_be_used_change_nothing_and_say_so():
    data = drilled(lambda points: 1 * (points[:, 2] < 50), COLLARS[::4])
    marks = Marks.of([(50, 50, 90), (50, 50, 10)], [0, 3], tops=[True, False])
    with pytest.warns(GossanWarning, match="1 mapped contacts are not used"):
        geology = modelled(replace(data, contacts=marks), ("Layers", "A + B"))
    assert rows_of(geology) == [("Layers", "A + B")]  # and no D, which is neither logged nor typed
    two = Marks.of([(x, y, z) for x in (60, 140) for y in (0, 100, 200) for z in (0, 100)])
    with pytest.warns(GossanWarning, match="several faults"):
        fault_events({"F": two})


def sheet(points):
    return 1 * (np.abs(points[:, 2] - 50 - points[:, 0] / 10) < 4)


def test_a_twin_that_disagrees_is_named_and_does_not_bend_the_vein():
    twin = COLLARS[12] + (2, 0, 0)

    def logged(points):
        return sheet(points + np.outer(points[:, 0] == twin[0], (0, 0, 7)))

    with pytest.warns(GossanWarning, match="in hole H30"):
        geology = modelled(drilled(logged, np.vstack([COLLARS, twin])), ("Vein", "B"))
    assert (drawn(geology, BOX, 2) == sheet(BOX.centers())).mean() > 0.998


def test_a_short_loss_of_core_keeps_its_contact():
    logs = drilled(sheet).logs
    assert len(replace(logs, starts=logs.starts - (0, 0, 0.1)).contacts) == 2 * len(COLLARS)


def test_a_draped_trace_is_upright_and_scatter_does_not_turn_a_fault():
    y, random = np.linspace(0, 240, 13), np.random.default_rng(0)
    trace = np.column_stack([120 + 8 * np.sin(y / 76), y, 100 + np.cos(y / 40) / 2])
    picks = [np.array([(120, a, z) for a in y for z in (0, 50, 100)]) for _ in range(4)]
    data = drilled(sheet, COLLARS[::3])
    with pytest.warns(GossanWarning, match="taken as upright"):
        for points in (trace, *(each + random.normal(0, 0.5, each.shape) for each in picks)):
            event, faults = Event("Fault", fault="F", sizes=(25,)), {"F": Marks.of(points)}
            fault = Fault.of(event, replace(data, faults=faults), (0, 0))
            assert fault.moves(np.array([[200.0, 100, 20]]), NO_SIDES).all()
            assert fault.shift == pytest.approx((0, 0, 25), abs=1e-6)


def test_mapped_contacts_that_the_holes_deny_are_warned_of():
    marks = Marks.of([(40, 40, 58), (120, 80, 66)], 1)  # on the hanging wall, named as the footwall
    with pytest.warns(GossanWarning, match="2 mapped contacts of B lie about [78]"):
        modelled(replace(drilled(sheet), contacts=marks), ("Vein", "B"))
