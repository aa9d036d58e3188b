"""Numbers that stand for something else, and names in old code pages."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gossan.formats.conventions import Conventions
from gossan.formats.export import write_csv
from gossan.formats.table import read_table

NAN = np.nan


@pytest.fixture
def read(file):
    def column(heading, values, **settings):
        text = f"X,{heading}\n" + "".join(f"1,{value}\n" for value in values)
        return read_table(file(text), Conventions(**settings)).column(heading)

    return column


@pytest.mark.parametrize("negatives", [[-5, -213], [-0.00125], range(-40, 0), [-9999, -7777]])
def test_negative_grades_are_missing_however_many_or_long(negatives, read, heard):
    assert_array_equal(read("Pb_ppm", [*negatives, 8]), [NAN] * len(negatives) + [8])
    assert "taken as missing" in heard.warnings


def test_the_users_choice_always_holds(read):
    assert_array_equal(read("Au", [-0.1234567], negative_grades="Below Detection"), [0.1234567 / 2])
    assert_array_equal(read("Au", [-0.1234567], negative_grades="Always Missing"), [NAN])
    assert_array_equal(read("Au", [-2, -99], negative_grades="Keep"), [-2, NAN])
    assert_array_equal(read("mag", [-7, -6, -8], missing_values=(-7,)), [NAN, -6, -8])
    assert_array_equal(read("head", [-2, 3], units=("head", "g/t")), [NAN, 3])


@pytest.mark.parametrize(
    "code", ["-2147483648", "-2.14748e+09", "-9.9667e+06", "-999.989990234375"]
)
def test_codes_as_programs_print_them_are_missing(code, read):
    assert_array_equal(read("porosity", [code, 0.2]), [NAN, 0.2])


@pytest.mark.parametrize(
    ("heading", "values", "words"),
    [
        ("thickness", [-1, 4, 5], "1 negative values (-1) were kept"),
        ("Cu", [99999, 4, 5], "values of 99999 were kept, but lie far"),
        ("mag", [-99, -120.5, 5], "values of -99 were kept, since others lie near"),
    ],
)
def test_a_doubtful_value_that_stays_is_warned_of(heading, values, words, read, heard):
    assert_array_equal(read(heading, values), values)
    assert words in heard.warnings


def test_a_code_that_outnumbers_its_neighbours_is_one(read):
    assert np.isnan(read("mag", [-99] * 9 + [-120.5, 5])).sum() == 9


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_written_estimates_and_scores_come_back_whole(kind, tmp_path, heard):
    values = np.random.default_rng(2).normal(size=50).astype(kind)
    columns = {"Cu": values + 2, "Au": values, "Au_score": values.round(1)}
    write_csv(tmp_path / "a.csv", columns)
    for name, column in read_table(tmp_path / "a.csv").columns().items():
        assert_array_equal(column.astype(kind), columns[name])
    assert heard.warnings.count("look like estimates") == 2


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("Kumtaşı Çakıltaşı", "cp1254"),  # noqa: RUF001
        ("Mułowiec Iłowiec", "cp1250"),
        ("Břidlice Žula", "cp1250"),
        ("Р-1 Р-2", "cp1251"),  # noqa: RUF001
        ("ГРАНИТ Сланец", "cp1251"),
        ("Γρανίτης Μάρμαρο", "cp1253"),
        ("灰岩 页岩", "gbk"),
        ("화강암 사암", "cp949"),
        ("Grønnstein Leirskifer", "cp1252"),
    ],
)
def test_a_legacy_code_page_gives_the_right_names_and_a_warning(names, page, file, heard):
    text = "X,rock\n" + "".join(f"1,{name}\n" for name in names.split())
    assert read_table(file(text.encode(page))).texts("rock") == names.split()
    assert "set Encoding" in heard.warnings


def test_a_name_that_two_code_pages_could_spell_is_warned_of(file, heard):
    read_table(file("X,rock\n1,Formação\n2,Cañón\n3,Grès\n".encode("cp1252")))
    assert not heard.warnings
    read_table(file("X,rock\n1,Węgiel\n".encode("cp1250")))
    assert "set Encoding" in heard.warnings
