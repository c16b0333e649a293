"""What is drawn is read back from the figure, and held to calculations made here."""

import subprocess
import sys
from itertools import pairwise

import matplotlib
import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib.figure import Figure

import fatigue_cli as fc
from fatigue_cli.report.plots.canvas import house_style, sheet_figure
from fatigue_cli.report.plots.sheets import sheet_of
from tests import reference, signals

E, K, N = 200000, 1336, 0.226
LIFE = (1118, -0.110, 0.338, -0.480)
A36 = fc.load_material("a36")
# Three closed loops, on rising and falling branches: ranges 0.012, 0.004 and 0.002.
NESTED = np.array([6, -2, 2, -6, 3, 1]) * 1e-3


def drawn(result, title):
    """One panel's axes and caption."""
    (panel,) = (panel for panel in sheet_of(result).panels if panel.title.startswith(title))
    axes = Figure().add_subplot()
    return axes, panel.draw(axes)


def line(axes, label):
    (found,) = (each for each in axes.lines if each.get_label().startswith(label))
    return found.get_xydata()


def curves(axes):
    return [segment for collection in axes.collections for segment in collection.get_segments()]


def labels(axes):
    return axes.get_legend_handles_labels()[1]


def area(points):
    x, y = np.transpose(points)
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def stress_at(strain):
    if strain == 0:
        return 0.0
    return np.sign(strain) * reference.bisect(lambda s: reference.strain(E, K, N, s) - abs(strain), 0, 1e5)


def furthest_from(points, polylines):
    """The greatest distance from a point to the lines, with strain in 0.01 and stress in 500 MPa."""
    points, polylines = np.divide(points, (0.01, 500)), [each / (0.01, 500) for each in polylines]
    start = np.concatenate([each[:-1] for each in polylines])
    step = np.concatenate([np.diff(each, axis=0) for each in polylines])
    offset = points[:, None] - start
    share = np.clip((offset * step).sum(-1) / np.maximum((step**2).sum(-1), 1e-30), 0, 1)
    return np.linalg.norm(offset - share[..., None] * step, axis=-1).min(axis=1).max()


def walked(history, start=0):
    """The path from rest in steps of 1/4000, each found by following the history up to it."""
    known = {}

    def first_loading(strain):
        return known[strain] if strain in known else known.setdefault(strain, stress_at(strain / 4000))

    steps, points = [0, *(4 * value for value in history)], []
    for at, (here, there) in enumerate(pairwise(steps)):
        for strain in range(here, there, 1 if there > here else -1) if at >= start else ():
            loads = [value for _, value in reference.reversals([*steps[: at + 1], strain])]
            points.append((strain / 4000, reference.walk(loads, first_loading)[0][-1]))
    return np.array([*points, (steps[-1] / 4000, reference.walk(turns(steps), first_loading)[0][-1])])


def turns(steps):
    return [value for _, value in reference.reversals(steps)]


@pytest.mark.parametrize("repeating", [False, True])
@settings(max_examples=20)
@given(history=signals.tied.map(lambda values: values[:14]).filter(lambda values: len(set(values)) > 1))
def test_the_path_drawn_is_the_path_walked(history, repeating):
    result = fc.hysteresis(np.array(history) / 1000, A36, input="strain", loops=repeating)
    axes, _ = drawn(result, "Closed loops" if repeating else "Stress and strain")
    path = walked(history * 3, start=2 * len(history)) if repeating else walked(history)
    assert furthest_from(path, curves(axes)) < 1e-3
    # And nothing else is drawn. The walk's own steps are coarse, hence the wider limit.
    assert furthest_from(np.concatenate(curves(axes)), [path]) < 5e-3


def test_a_loop_encloses_its_plastic_work():
    axes, caption = drawn(fc.amplitude_life(A36, 0.005, mean_stress=50), "Hysteresis")
    (loop,) = curves(axes)
    stress = stress_at(0.005)
    assert area(loop) == pytest.approx((1 - N) / (1 + N) * 4 * stress * (0.005 - stress / E), rel=2e-3)
    assert [loop[:, 1].min(), loop[:, 1].max()] == pytest.approx([50 - stress, 50 + stress])
    assert "centred on zero" in caption


def test_the_history_is_in_its_own_order_and_without_the_residual_stress():
    loads = [10, -50, 200, -120, 90, -30]
    result = fc.history_life(loads, A36, input="stress", kt=2, residual_stress=80)
    axes, _ = drawn(result, "History")
    assert axes.lines[0].get_xydata() == pytest.approx(np.column_stack((range(1, 7), loads)))
    assert line(axes, "loop 1") == pytest.approx(np.array([[3, 200], [4, -120]]))
    assert axes.get_ylabel() == "Nominal stress (MPa)"


@pytest.fixture(scope="module")
def nested():
    """The result, and each loop's share of the damage in percent."""
    damages = np.array([1 / reference.strain_life(E, *LIFE, size) for size in (0.006, 0.002, 0.001)])
    return fc.history_life(NESTED, A36, input="strain", mean_model="none"), 100 * damages / damages.sum()


def test_damage_along_the_history(nested):
    result, (outer, falling, rising) = nested
    samples, shares = drawn(result, "Damage along")[0].lines[0].get_data()
    assert samples.tolist() == [1, 1, 2, 3, 4, 5, 6]
    assert shares == pytest.approx(np.cumsum([0, 0, falling, 0, outer, rising, 0]))


def test_the_damage_of_an_event_is_put_at_its_time_and_strains_keep_their_unit(write):
    strains = 100 * np.sin(np.arange(2000) * 0.3) + 4000 * np.exp(-(((np.arange(2000) - 1500) / 8) ** 2))
    path = write(
        "h.csv", "time (s),g (um/m)\n" + "".join(f"{at / 100},{x}\n" for at, x in enumerate(strains))
    )
    result = fc.history_life(fc.read_history(path), A36)
    axes, _ = drawn(result, "Damage along")
    times, shares = axes.lines[0].get_data()
    assert (
        axes.get_xlabel() == "Time (s)" and shares[times < 14.9].max() < 1 and shares[times > 15.1].min() > 99
    )
    with house_style():
        axes = sheet_figure(sheet_of(result)).axes[0]
    assert axes.get_ylabel() == "Local strain (µε)" and axes.yaxis.get_major_formatter()(0.004) == "4,000"


def test_each_loop_is_in_its_cell_of_the_matrix(nested):
    result, shares = nested
    (mesh,) = drawn(result, "Damage by range")[0].collections
    corners, cells = mesh.get_coordinates(), mesh.get_array()
    assert cells.count() == 3
    for share, place in zip(shares, [(0, 0.012), (0, 0.004), (0.002, 0.002)], strict=True):
        ((row, column),) = np.argwhere(np.isclose(cells.filled(-1), share))
        assert np.all(
            (corners[row, column] - 1e-12 <= place) & (place <= corners[row + 1, column + 1] + 1e-12)
        )


def test_a_long_history_keeps_its_peaks_and_its_worst_loop():
    loads = np.random.default_rng(3).normal(0, 20, 300_000)
    spikes = {at: (-1) ** rank * (150.0 + rank) for rank, at in enumerate(range(777, 300_000, 7_919))}
    loads[list(spikes)] = list(spikes.values())
    result = fc.history_life(loads, A36, input="true-stress")
    axes, caption = drawn(result, "History")
    points = dict(axes.lines[0].get_xydata().tolist())
    assert len(points) <= 8000 and "highest and lowest" in caption
    assert {at: points.get(at + 1) for at in spikes} == spikes
    axes, caption = drawn(result, "Hysteresis")
    stresses = np.concatenate(curves(axes))[:, 1]
    assert len(curves(axes)) <= 1500 and "loops are drawn" in caption
    assert [stresses.min(), stresses.max()] == pytest.approx([loads.min(), loads.max()])


def test_a_loop_lies_on_the_curve_for_its_mean_stress():
    axes, _ = drawn(fc.amplitude_life(A36, 0.002, mean_stress=200), "Strain-life")
    reversals = reference.strain_life(E, *LIFE, 0.002, 200)
    (point,) = (each for each in axes.lines if each.get_label().startswith("Morrow"))
    assert point.get_xydata()[0] == pytest.approx([reversals, 0.002])
    (curve,) = (each for each in axes.lines if each.get_color() == point.get_color() and each is not point)
    lives, strains = curve.get_data()
    assert strains == pytest.approx((1118 - 200) / E * lives**-0.11 + 0.338 * lives**-0.48)


def test_a_design_life_is_marked_off_the_median_curve():
    card = fc.Material(E=E, K=K, n=N, sigma_f=1118, b=-0.11, epsilon_f=0.338, c=-0.48, log_life_sd=0.2)
    axes, caption = drawn(fc.amplitude_life(card, 0.003, survival=0.99), "Strain-life")
    design = reference.strain_life(E, *LIFE, 0.003) * 10 ** (-2.32635 * 0.2)
    assert line(axes, "Morrow")[0, 0] == pytest.approx(design, rel=1e-5)
    assert "99% survival" in caption and "scatter, ±2 s.d. of log life" in labels(axes)


@pytest.mark.parametrize(("title", "elastic"), [("first loading", 600), ("the cycle's amplitude", 375)])
def test_the_notch_construction(title, elastic):
    axes, _ = drawn(fc.notch_life(A36, 200, -50, kt=3, notch_rule="all"), f"Notch rule: {title}")
    assert line(axes, "Kf × nominal")[-1] == pytest.approx([elastic / E, elastic])
    for rule in ("Neuber", "Glinka"):
        ((strain, stress),) = line(axes, rule)
        assert strain == pytest.approx(reference.strain(E, K, N, stress))
    assert line(axes, "Neuber").prod() == pytest.approx(elastic**2 / E)
    (hyperbola,) = (each.get_xydata() for each in axes.lines if each.get_label().startswith("_"))
    assert hyperbola.prod(axis=1) == pytest.approx(elastic**2 / E)
    areas = [area(each.get_paths()[0].vertices) for each in axes.collections]
    assert areas == pytest.approx([elastic**2 / (2 * E)] * 2, rel=1e-3)


def test_damage_by_step_gathers_the_slight_ones(write):
    sizes = [0.001 + 0.0002 * step for step in range(14)]
    rows = "".join(f"{size},10\n" for size in sizes)
    axes, _ = drawn(fc.block_life(write("levels.csv", f"strain_amplitude,cycles\n{rows}"), A36), "Damage by")
    damages = np.array([1 / reference.strain_life(E, *LIFE, size) for size in sizes])
    expected = 100 * np.append(damages[:3:-1], damages[:4].sum()) / damages.sum()
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(expected)
    assert axes.get_yticklabels()[-1].get_text() == "the other 4 steps"


def test_the_haigh_diagram():
    steel = fc.Material(family="steel", fatigue_limit=240, yield_strength=400, ultimate_strength=600)
    axes, _ = drawn(fc.fatigue_limit(steel, [50], amplitude=30, kt=3, kf=2), "Haigh")
    means, amplitudes = line(axes, "goodman").T
    assert amplitudes == pytest.approx(np.clip(120 * (1 - 2 * means / 600), 0, None))
    assert line(axes, "applied").tolist() == [[50, 30]]
    # On Little's line, 120 − Sm/5, Sa + Sm reaches 1.5·400/3 at Sm = 100. The plateau meets 400 − Sm at 300.
    spans = {each.get_label(): each.get_paths()[0].get_extents().intervalx for each in axes.collections}
    assert list(spans) == [f"little: {name} regime" for name in ("fatigue", "local-yield", "net-yield")]
    assert np.ravel(list(spans.values())) == pytest.approx([0, 100, 100, 300, 300, 400])


def test_a_fit_shows_its_tests_run_outs_and_scatter(write):
    tests = "stress_amplitude,reversals,runout\n500,1e3,no\n400,2e4,no\n300,1e5,no\n250,1e6,no\n200,1e7,yes\n"
    axes, _ = drawn(fc.fit_material(write("tests.csv", tests)), "S-N")
    lives, stresses = np.array([1e3, 2e4, 1e5, 1e6]), np.array([500, 400, 300, 250])
    assert line(axes, "tests") == pytest.approx(np.column_stack((lives, stresses)))
    assert [each.get_xydata().tolist() for each in axes.lines if each.get_gid() == "run-out"] == [
        [[1e7, 200]]
    ]
    (slope, _), (squares,), *_ = np.polyfit(np.log10(lives), np.log10(stresses), 1, full=True)
    factor = 10 ** (2 * np.sqrt(squares / 2) / -slope)
    band = axes.collections[0].get_paths()[0].get_extents().intervalx
    assert band == pytest.approx([1e3 / factor, 1e6 * factor])


def test_names_cut_to_the_same_text_are_still_told_apart(write):
    files = [write(f"{'a' * 40}{n}{'z' * 60}.csv", f"strain\n0.00{n}\n-0.002\n") for n in (2, 3)]
    axes, _ = drawn(fc.batch_life(files, A36), "Shortest lives")
    assert [label.get_text()[-7:] for label in axes.get_yticklabels()] == ["(no. 1)", "(no. 2)"]


def test_a_batch_is_ranked_and_its_worst_file_drawn(write):
    files = [
        write(f"{name}.csv", f"strain\n{size}\n{-size}\n") for name, size in (("a", 0.002), ("b", 0.004))
    ]
    result = fc.batch_life([*files, write("bad.csv", "strain\n1\nx\n")], A36)
    axes, _ = drawn(result, "Shortest lives")
    assert [label.get_text() for label in axes.get_yticklabels()] == ["b.csv", "a.csv"]
    lives = [reference.strain_life(E, *LIFE, size) / 2 for size in (0.004, 0.002)]
    assert [each.get_xdata()[0] for each in axes.lines] == pytest.approx(lives)
    assert drawn(result, "History")[0].lines[0].get_ydata().max() == 0.004
    assert "1 of 3 files have an error" in sheet_of(result).notes[0]
    result = fc.batch_life([*files, "gone.csv"], A36)
    write("b.csv", "strain\n0.001\n-0.001\n")
    changed = sheet_of(result)
    assert len(changed.panels) == 1 and "has changed" in changed.notes[1]


BASQUIN = fc.Material(units="ksi", sigma_f=150, b=-0.1)
AWKWARD = {
    "empty": (lambda: fc.history_life([], A36, input="stress"), "history is empty"),
    "empty path": (lambda: fc.hysteresis([], A36, input="strain"), "history is empty"),
    "one point": (lambda: fc.history_life([90], A36, input="stress", once=True), "No loop does any damage"),
    "compression": (
        lambda: fc.history_life([-50, -90], A36, input="stress", mean_model="swt"),
        "A level dotted line is the amplitude of a loop that does no damage",
    ),
    "static": (lambda: fc.history_life([3e4, -3e4], A36, input="stress", kt=3), "The part fails at once"),
    "overflow": (lambda: fc.history_life([1e75, -1e75], A36, input="true-stress"), "far beyond what any"),
    "no amplitude": (lambda: fc.amplitude_life(A36, 0.0), "A loop of no size"),
    "steady notch": (lambda: fc.notch_life(A36, 90, 90, kt=2), "infinite (no-damage)"),
    "all": (lambda: fc.notch_life(A36, 0, -200, kt=3, mean_model="all", rule="all"), "Of 20 lives"),
    "only Basquin": (
        lambda: fc.history_life([60, -40, 20, 0], BASQUIN, input="stress", method="stress-life"),
        "no hysteresis loops",
    ),
}


@pytest.mark.parametrize(("make", "says"), AWKWARD.values(), ids=AWKWARD)
def test_an_awkward_result_is_drawn_or_says_why_not(make, says):
    with house_style():
        figure = sheet_figure(sheet_of(make()))
        figure.draw_without_rendering()
    assert says in " ".join(text.get_text() for text in figure.texts).replace("\n", " ")


def test_axes_carry_units_and_nothing_overlaps(root, write):
    name = r"load $\frac$ <script> [kN] 橋 " + "W" * 80
    history = fc.read_history(write("$x^$.csv", f"{name}\n100\n-200\n50\n0\n"))
    results = [
        fc.history_life(history, A36, input="stress", unit="MPa", kt=3, mean_model="all", stress_unit="ksi"),
        fc.fit_material(root / "sample_tests/a36.csv", modulus=E, tension=root / "sample_tests/tension.csv"),
    ]
    for result, unit in zip(results, ("ksi", "MPa"), strict=True):
        with house_style():
            figure = sheet_figure(sheet_of(result))
            boxes = [each.get_window_extent() for each in figure.texts]
            for axes in figure.axes:
                legend = axes.get_legend()
                boxes += [axes.get_tightbbox(bbox_extra_artists=axes.child_axes)]
                boxes += [legend.get_window_extent()] if legend else []
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
        names = {label for axes in figure.axes for label in (axes.get_xlabel(), axes.get_ylabel())}
        units = {label.rpartition("(")[2] for label in names - {"", "Sample"}}
        assert units <= {f"{unit})", "mm/mm)", "reversals)", "repeats)", "%)"}
    assert r"$\frac$ <script>" in sheet_of(results[0]).title


@pytest.mark.parametrize(("name", "mark"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<svg"), ("a.pdf", b"%PDF")])
def test_formats_repeat_exactly_whatever_the_users_settings(fatigue, tmp_path, name, mark):
    command = f"limit -m aisi-1008 --method goodman --format csv --plot {name}"
    assert fatigue(command).csv[0]["method"] == "goodman"
    first = (tmp_path / name).read_bytes()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        fatigue(command)
        assert matplotlib.rcParams["font.size"] == 30 and matplotlib.rcParams["text.parse_math"]
    assert mark in first[:300] and (tmp_path / name).read_bytes() == first


def test_a_plot_is_refused_before_the_input_is_read(fatigue, monkeypatch):
    assert "a.jpg: end the name with .png, .svg or .pdf" in fatigue.error("life -m a36 no.csv --plot a.jpg")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "fatigue-cli[plot]" in fatigue.error("life -m a36 no.csv --plot a.png")


def test_a_result_without_plots_is_refused(tmp_path):
    with pytest.raises(fc.InputError, match=r"no plot or report for this result"):
        fc.save_plot(fc.check_materials(["a36"]), tmp_path / "a.png")
    assert not list(tmp_path.iterdir())


def test_matplotlib_loads_only_to_draw_and_pyplot_never(root, tmp_path):
    script = """if True:
        import sys, fatigue_cli as fc
        result, _ = fc.amplitude_life(fc.load_material("a36"), 0.004), fc.save_report
        print("matplotlib" in sys.modules)
        fc.save_plot(result, sys.argv[1])
        print("matplotlib" in sys.modules, "matplotlib.pyplot" in sys.modules)
    """
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "a.svg"], cwd=root, capture_output=True)
    assert done.stdout.split() == [b"False", b"True", b"False"], done.stderr
