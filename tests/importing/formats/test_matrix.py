from io import BytesIO, StringIO

import pandas
import pytest
from import_cases import WALKER, noted, seconds, warned

from ddt import InputError

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

FULL = ",A1,A2,A3\nA1,0,5,20\nA2,5,0,7\nA3,20,7,0\n"
EDGES = {("A1", "A2", 5), ("A1", "A3", 20), ("A2", "A3", 7)}
FRAME = pandas.read_csv(StringIO(FULL), index_col=0)


def edges(imported):
    return {(*sorted(ends), length) for *ends, length in imported.instance.edges}


def workbook(**where):
    FRAME.to_excel(data := BytesIO(), **where)
    return data.getvalue()


SAME = {
    "full": FULL,
    "named corner": "from/to" + FULL,
    "other case": FULL.replace(",A", ",a"),
    "no corner": FULL[1:],
    "spaces": FULL.replace(",", "  "),
    "tabs and an empty diagonal": FULL.replace(",0", ",").replace(",", "\t"),
    "marked diagonal": FULL.replace(",0", ",x"),
    "title and footnote": f"Our sites\n\n{FULL}\nMeasured in May\n",
    "other order": ",A3,A1,A2\nA2,7,5,0\nA1,20,0,5\nA3,0,20,7\n",
    "lower": ",A1,A2,A3\nA1\nA2,5\nA3,20,7\n",
    "upper": ",A1,A2,A3\nA1,0,5,20\nA2,,0,7\nA3,,,0\n",
    "lower and trimmed": ",A1,A2\nA2,5\nA3,20,7\n",
    "upper and trimmed": ",A2,A3\nA1,5,20\nA2,,7\n",
    "upper over zeros": ",A1,A2,A3\nA1,0,5,20\nA2,0,0,7\nA3,0,0,0\n",
    "km in the corner": "Distance (km);A1;A2;A3\nA1;0;0,005;0,02\nA2;0,005;0;0,007\nA3;0,020;0,007;0\n",
    "km in the title": "Distances in km\n,A1,A2,A3\nA1,0,0.005,0.02\nA2,,0,0.007\nA3,,,0\n",
    "km in the cells": ",A1,A2,A3\nA1,0,0.005 km,0.02 km\nA2,,0,0.007 km\nA3,,,0\n",
    "frame": FRAME,
    "frame without an index": pandas.read_csv(StringIO(FULL)),
    "frame with a named index": FRAME.rename_axis("site"),
}


@pytest.mark.parametrize("form", SAME)
def test_a_matrix_in_any_form(load, form):
    imported = load(SAME[form], WALKER, "A1", "A3")
    assert edges(imported) == EDGES
    assert noted(imported, "matrix") and not warned(imported, "")


@pytest.mark.parametrize("where", [{}, {"startrow": 2, "startcol": 1}])
def test_a_matrix_in_a_workbook(load, where):
    assert edges(load(workbook(**where), WALKER, "A1", "A3")) == EDGES


@pytest.mark.parametrize("names", ["012", "XYZ", "uvw", ["Gate (km)", "Pier m", "to"]])
def test_the_names_say_nothing_else(load, names):
    frame = pandas.DataFrame(FRAME.to_numpy(), list(names), list(names))
    assert seconds(load(frame, WALKER, names[0], names[2])) == 12
    assert seconds(load(frame.to_csv(), WALKER, names[0], names[2])) == 12


@pytest.mark.parametrize(
    ("title", "metres"),
    [("Last mile on foot by the M1", 1), ("Last mile (km)", 1000), ("km", 1000), ("In nautical miles", 1852)],
)
def test_the_unit_in_a_title(load, title, metres):
    assert seconds(load(f"{title}\n{FULL}", WALKER, "A1", "A3")) == 12 * metres


def test_a_frame_of_bare_numbers(load):
    assert seconds(load(pandas.DataFrame(FRAME.to_numpy()), WALKER, 0, 2)) == 12


def test_a_bare_list_of_edges_is_no_matrix(load):
    assert edges(load("0 1 5\n1 0 5\n", WALKER, 0, 1)) == {("0", "1", 5)}
    assert edges(load("1 2 3\n2 3 4\n3 1 5\n", WALKER, 1, 3)) == {("1", "2", 3), ("2", "3", 4), ("1", "3", 5)}


@pytest.mark.parametrize(
    ("matrix", "time", "doubt"),
    [
        (FULL.replace("A3,20", "A3,9"), 9, "not symmetric: it has 20 from 'A1' to 'A3', and 9 back"),
        (FULL.replace("A2,5", "A2,"), 12, "not symmetric: it has a distance from 'A1' to 'A2', and none back"),
        (FULL.replace("A2,5", "A2,0"), 12, "not symmetric"),
        (FULL.replace("20", "0"), 12, "zeros off the matrix's diagonal, as from 'A1' to 'A3'"),
        (",A1,A2,A3\nA1,5,20\nA2,7\nA3\n", None, "has 5 from 'A1' to itself"),
    ],
)
def test_a_doubtful_matrix(load, matrix, time, doubt):
    imported = load(matrix, WALKER, "A1", "A2" if time is None else "A3")
    assert warned(imported, doubt)
    assert time is None or seconds(imported) == time


def test_an_empty_cell_is_no_edge(load):
    assert seconds(load(FULL.replace("7", ""), WALKER, "A2", "A3")) == 25


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (FULL.replace("\nA2", "\nA 2"), "a row for 'A 2', but no column"),
        (FULL + "Total,25,12,27\n", "a row for 'Total', but no column"),
        (FULL + "A3,1,1,0\n", "several rows for 'A3'"),
        (FULL.rpartition("A3")[0], "a column for 'A3', but no row"),
        (FULL.replace("7,0", "far,0"), "row 4, under 'A2'"),
        (FULL.replace("7,0", "#REF!,0"), "row 4, under 'A2'"),
        (FULL.replace("7", "-7"), "negative"),
        ("0,5,20\n5,0,7\n20,7,0\n", "needs names"),
        ("West,Mid,East\n0,5,20\n5,0,7\n20,7,0\n", "needs names"),
        (",X,Y,Z\nX,0,1,2\nY,1,0,3\nZ,2,-3,0\n", "negative"),
        ("minutes" + FULL, "no distance in a known unit"),
    ],
)
def test_a_broken_matrix(load, matrix, cause):
    with pytest.raises(InputError, match=cause):
        load(matrix, WALKER, "A1", "A3")


def test_a_matrix_whose_names_differ_is_no_table_of_edges(load):
    with pytest.raises(InputError, match="need the same names"):
        load(",to_0,to_1,to_2\nfrom_0,0,5,20\nfrom_1,5,0,7\nfrom_2,20,7,0", WALKER, "from_0", "from_2")


@pytest.mark.parametrize("number", ["2147483647", "999", "1e9"])
def test_a_number_that_stands_for_no_route(load, number):
    assert warned(load(FULL.replace("20", number), WALKER, "A1", "A3"), "if it stands for no route")


def test_an_agent_may_obey_the_directions_of_a_matrix(load):
    uneven = ",A1,A2,A3\nA1,0,5,30\nA2,5,0,26\nA3,10,,0\n"
    imported = load(uneven, WALKER, "A1", "A3", one_way=True)
    assert seconds(imported) == 30 and not warned(imported, "")
    assert seconds(load(uneven, WALKER, "A3", "A2", one_way=True)) == 15
    assert warned(load(uneven, WALKER, "A1", "A3"), "with --one-way, agents obey the directions")


@pytest.mark.parametrize("corner", ["DistanceKm", "distancekm", "roadKM", "dist_km"])
def test_the_corner_is_read_as_any_heading_is(load, corner):
    assert seconds(load(corner + FULL, WALKER, "A1", "A3")) == 12_000


@pytest.mark.parametrize(
    ("matrix", "warning"),
    [
        (",A,B,C\nA,0,5,13\nB,5,0,7\nC,13,7,0\nAll distances in km", "row 5 ('All distances in km') is not used"),
        ("to\\from,A,B,C\nA,0,5,1\nB,5,0,7\nC,13,7,0", "from its row to its column"),
    ],
)
def test_words_that_would_change_the_matrix_draw_a_warning(load, matrix, warning):
    assert warned(load(matrix, "name,speed\nvan,1", "A", "C", one_way=True), warning)


def test_two_numbers_that_stand_for_no_route(load):
    assert warned(load(FULL.replace("20", "2147483647").replace(",7", ",2147483646"), WALKER, "A1", "A3"), "no route")
