"""A summary leaves out the columns and lines that say nothing, and the rows keep them."""

import math

from fatigue_cli.report.sections import Grid, without_empty_columns


def test_only_a_column_with_no_value_at_all_is_left_out():
    grid = Grid("", ["a", "b", "c", "d"], [[0.0, None, "", None], [0.0, math.nan, "–", math.inf]])
    assert without_empty_columns(grid) == Grid("", ["a", "d"], [[0.0, None], [0.0, math.inf]])
    matrix = grid._replace(keeps_empty_columns=True)
    assert without_empty_columns(matrix) == matrix


def test_a_matrix_keeps_its_empty_bins(fatigue, write):
    write("h.csv", "0\n100\n0\n1\n0\n")
    assert fatigue("count h.csv").out.count("up to") == 8


def test_loops_show_their_counts_only_where_one_is_not_1(fatigue, write):
    write("h.csv", "s (MPa)\n0\n300\n-300\n100\n-100\n0\n")
    assert "sample  cycles" not in fatigue("life h.csv -m a36").out
    assert "sample  cycles" in fatigue("life h.csv -m a36 --once").out


def test_a_batch_shows_its_scale_only_if_that_is_not_1(fatigue, write):
    for name in "gh":
        write(f"{name}.csv", "s (MPa)\n0\n300\n-300\n")
    assert "Scale" not in fatigue("life g.csv h.csv -m a36").out
    assert "Scale" in fatigue("life g.csv h.csv -m a36 --scale 0.9").out
    assert [row["scale"] for row in fatigue.rows("life g.csv h.csv -m a36")] == [1, 1]


def test_criterion_all_does_not_advise_a_criterion_that_it_shows(fatigue):
    command = "life -m a36 --stress-amplitude 200 --shear-amplitude 100 --phase 90 --criterion"
    assert "--criterion brown-miller" in fatigue(command, "principal").err
    warnings = fatigue(command, "all").err
    assert "not proportional" in warnings and "--criterion" not in warnings
