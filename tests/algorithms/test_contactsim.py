import numpy as np
import pytest
from scipy.spatial.distance import cdist

from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.postprocessing.bodies import body_sizes
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.contactsim import contact_classes, contactsim
from gossan.algorithms.patterns.hard_data import HardData

GRID = Grid(0, (10, 10, 5), (44, 24, 40))
NAMES = ("cap", "waste", "ore", "dyke")
CAP, WASTE, ORE, DYKE = range(4)


@pytest.fixture(scope="module")
def reference():
    """Folded ore under waste, cut by a dyke, with a cap of about two cells under the air."""
    x, y, z = GRID.centers().T
    ground = 175 + 10 * np.sin(x / 70) + 8 * np.cos(y / 50)
    labels = np.select(
        [
            z > ground,
            z > ground - 10 - 4 * np.sin(x / 40 + y / 60),
            np.abs(x - 40 - 0.2 * z) < 9,
            z < 70 + 25 * np.sin(x / 60) + 12 * np.sin(y / 35),
        ],
        [MISSING, CAP, DYKE, ORE],
        WASTE,
    )
    return Categories.named(labels, NAMES)


@pytest.fixture(scope="module")
def simulation(reference):
    return contactsim(reference, GRID, 30)


def volumes(labels):
    return np.bincount(labels + 1, minlength=5)[1:]


def test_two_beds_have_six_cells_in_one_class():
    classes = contact_classes(Categories.of(["A"] * 10 + ["B"] * 10), Grid(0, 10, (20, 1, 1)), 30)
    assert np.flatnonzero(classes.known).tolist() == [7, 8, 9, 10, 11, 12]
    assert classes.names == ("A + B",)


def test_a_class_is_the_set_of_rocks_within_the_distance():
    grid = Grid(0, (3, 4, 2.5), (9, 7, 6))
    labels = np.random.default_rng(1).choice(5, grid.size, p=[0.1, 0.84, 0.02, 0.02, 0.02]) - 1
    near = cdist(grid.centers(), grid.centers()) <= 5 + 1e-9
    sets = [sorted({*labels[row]} - {MISSING}) for row in near]
    expected = [
        " + ".join(NAMES[k] for k in rocks) if len(rocks) > 1 and own != MISSING else ""
        for rocks, own in zip(sets, labels)
    ]
    assert contact_classes(Categories.named(labels, NAMES), grid, 5).spelled().tolist() == expected


def test_no_distance_returns_the_reference(reference):
    with pytest.warns(GossanWarning, match="nothing varies"):
        assert (contactsim(reference, GRID, 0).draw(1) == reference.labels).all()


def test_only_the_zone_varies_and_only_among_the_rocks_that_meet_there(reference, simulation):
    first, second = (simulation.draw(1, k) for k in range(2))
    frozen = ~simulation.classes.known
    assert (first[frozen] == reference.labels[frozen]).all()
    assert (first != second).sum() > 500
    meeting, rocks = simulation.classes.spelled(), reference.relabelled(first).spelled()
    assert all(rock in met for rock, met in zip(rocks[~frozen], meeting[~frozen]))
    assert (simulation.draw(1, 1) == second).all()


def test_thin_bodies_keep_their_volume_and_stay_whole(reference, simulation):
    for realization in range(4):
        drawn = simulation.draw(2, realization)
        change = volumes(drawn) / volumes(reference.labels) - 1
        assert np.abs(change[[CAP, DYKE]]).max() < 0.02
        assert np.abs(change).max() < 0.06
        sizes = body_sizes(reference.relabelled(drawn), GRID)
        assert all(sizes[rock][0] > 0.98 * sizes[rock].sum() for rock in (CAP, DYKE))


def test_without_that_the_dyke_leaves_its_place(reference, simulation):
    def kept(each):
        return (each.draw(1)[reference.labels == DYKE] == DYKE).mean()

    assert kept(contactsim(reference, GRID, 30, keep_thin_bodies=False)) < 0.8 < kept(simulation)


def test_a_wider_zone_varies_more(reference, simulation):
    def changes(each):
        return sum((each.draw(1, k) != reference.labels).sum() for k in range(3))

    assert changes(contactsim(reference, GRID, 10)) < changes(simulation)


def test_a_hole_moves_the_contact_around_it(reference):
    image, numbers = reference.labels.reshape(GRID.shape), np.arange(GRID.size).reshape(GRID.shape)
    top = np.flatnonzero(image[:, 12, 28] == ORE).max()
    hole = numbers[: top + 4, 12, 28]
    data = HardData(hole, Categories.of(["ore"] * len(hole)))
    simulation = contactsim(reference, GRID, 30, data=data)
    drawn = np.array([simulation.draw(1, k) for k in range(4)])
    assert (drawn[:, hole] == ORE).all()
    around = numbers[top + 2, 11:14, 27:30].ravel()
    assert (reference.labels[around] == ORE).mean() < 0.2
    assert (drawn[:, around] == ORE).mean() > 0.7


def test_data_outside_the_zone_change_their_own_cell_with_a_warning(reference, simulation):
    cell = np.flatnonzero(~simulation.classes.known & (reference.labels == ORE))[0]
    air = np.flatnonzero(~reference.known)[0]
    data = HardData(np.array([cell, air]), Categories.of(["waste", "waste"]))
    with pytest.warns(GossanWarning, match="1 cells outside the zone"):
        drawn = contactsim(reference, GRID, 10, data=data).draw(1)
    assert drawn[[cell, cell + 1, air]].tolist() == [WASTE, ORE, MISSING]


def test_a_further_zone_confines_it(reference):
    west = GRID.centers()[:, 0] < 200
    changed = contactsim(reference, GRID, 20, within=west).draw(1) != reference.labels
    assert changed[west].any()
    assert not changed[~west].any()


def test_a_model_without_contacts_and_strange_rock_names_are_refused(reference):
    with pytest.raises(InputError, match="two rocks"):
        contactsim(Categories.of(np.ones(GRID.size)), GRID, 30)
    with pytest.raises(InputError, match="name the rocks alike"):
        contactsim(reference, GRID, 30, data=HardData(np.array([0]), Categories.of(["BIF"])))
