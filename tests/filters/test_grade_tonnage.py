import numpy as np
import pytest
from numpy.testing import assert_allclose

from gossan.algorithms.errors import InputError
from gossan.filters.results.grade_tonnage import GradeTonnage
from support.replay import Replay, columns, row_of_cells


def test_the_massive_sulphide_of_feitais():
    blocks = row_of_cells((2.5, 2.5, 5), Cu=np.full(160_259, 0.632))
    table = columns(GradeTonnage(input=blocks, array="Cu", density=4.174))
    assert_allclose([table["tonnes"][0], table["metal"][0]], [20_903_783, 132_112], atol=0.5)


def test_feet_and_ounces():
    blocks = row_of_cells(10, Au=np.array([31.1034768]))
    settings = {"grade_unit": "g/t", "length_unit": "Feet", "density": 1, "cutoffs": [0]}
    table = columns(GradeTonnage(input=blocks, array="Au", **settings), 1)
    assert_allclose([table["tonnes"], table["metal"]], 28.316846592)
    assert table["metal_unit"][0] == "oz"


def random_model(seed):
    random = np.random.default_rng(seed)
    copper, zinc, arsenic = random.lognormal(size=(3, 500)).round(1)
    copper[:20], arsenic[20:40] = np.nan, np.nan
    rock = random.choice(["massive", "stockwork", "a waste"][: 3 - seed % 2], 500)
    return {"Cu": copper, "Zn": zinc, "As": arsenic, "rock": rock, "mask": np.arange(500) % 9}


def test_every_figure_agrees_with_plain_sums():
    models, densities = [random_model(k) for k in range(5)], {"massive": 4.2, "stockwork": 3.0}
    report = GradeTonnage(
        input=Replay(row_of_cells(2, **each) for each in models),
        array="Cu",
        domain_array="rock",
        cutoffs=[1, 0, 2.5],
        domain_densities=["massive", "4.2", "stockwork", "3"],
        conditions=["As<=3", "Cu >= 1.3 in massive"],
        other_grades=["Zn", "ppm"],
    )
    table = columns(report, 2)
    assert len(table["tonnes"]) == 5 * 4 * 3
    for row in (dict(zip(table, values)) for values in zip(*table.values())):
        model = models[row["realization"]]
        copper, rock = model["Cu"], model["rock"]
        ore = (model["mask"] > 0) & (model["As"] <= 3) & ((rock != "massive") | (copper >= 1.3))
        ore &= (copper >= row["cutoff"]) & ((rock == row["domain"]) | (row["domain"] == "Total"))
        tonnes = 8 * np.array([densities.get(each, 2.7) for each in rock[ore]])
        expected = [tonnes.sum(), tonnes @ copper[ore] / 100, tonnes @ model["Zn"][ore] / 1e6]
        assert_allclose([row["tonnes"], row["metal"], row["Zn_metal"]], expected)
    curves, metal = columns(report), table["metal"][table["domain"] == "Total"].reshape(5, 3)
    assert_allclose(curves["metal_P10"], np.percentile(metal, 10, axis=0))
    assert_allclose(curves["grade"], 100 * metal.mean(axis=0) / curves["tonnes"])
    assert_allclose(sum(curves[name] for name in curves if "tonnes_in" in name), curves["tonnes"])


def test_numbered_domains_go_with_numbered_grades():
    grades = {"Cu_1": np.array([1.0, 2]), "Cu_2": np.array([3.0, 4])}
    rocks = {"rock_1": np.array(["a", "b"]), "rock_2": np.array(["b", "a"])}
    report = GradeTonnage(
        input=row_of_cells(**grades, **rocks),
        array="Cu_1",
        domain_array="rock_1",
        conditions=["rock_1 = a"],
        cutoffs=[0],
    )
    table = columns(report, 2)
    assert_allclose(table["grade"][table["domain"] == "Total"], [1, 4])


def test_blocks_without_a_domain_or_a_density_are_reported(messages):
    blocks = row_of_cells(
        Cu=np.ones(3), rock=np.array(["a", "a", ""]), density=np.array([3, np.nan, 3])
    )
    report = GradeTonnage(input=blocks, array="Cu", domain_array="rock", density_array="density")
    assert columns(report)["tonnes"][0] == pytest.approx(5.7)
    assert len(messages.warnings) == 2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"conditions": ["As low"]}, "Cannot read the condition"),
        ({"conditions": ["As < 1,5"]}, "must be a number"),
        ({"conditions": ["Hg < 1"]}, "no array 'Hg'"),
        ({"conditions": ["rock = masive"]}, "no rock 'masive'"),
        ({"conditions": ["As < 1 in massive"]}, "Choose a Domain Array"),
        ({"domain_array": "rock", "domain_densities": ["masive", "4"]}, "no domain 'masive'"),
        ({"other_grades": ["Zn", "kg"]}, "no grade unit 'kg'"),
        ({"fraction_array": "Zn"}, "from 0 to 1"),
    ],
)
def test_mistyped_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        GradeTonnage(input=row_of_cells(**random_model(0)), array="Cu", **settings).output()
