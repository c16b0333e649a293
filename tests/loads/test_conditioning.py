"""Time, conditioning and sums of channels. SciPy and NumPy give the expected signals."""

import numpy as np
import pytest
from pytest import approx
from scipy import signal

from fatigue_cli import InputError, batch_life, condition_history, history_life, load_material, read_history
from fatigue_cli.core.signals import conditioning
from fatigue_cli.core.signals.combinations import parse_sum

MAN_TEN = load_material("man-ten")
TIME = np.arange(2000) / 200
WAVE = 300 * np.sin(2 * np.pi * 2 * TIME) + 60 * np.sin(2 * np.pi * 9 * TIME + 1)
LIFE = "life -m man-ten"


def life_of(values):
    return history_life(values, MAN_TEN, input="stress").repeats


@pytest.fixture
def table(write):
    def table(header, *columns, name="h.csv"):
        rows = (",".join(map(repr, row)) for row in np.column_stack(columns).tolist())
        return write(name, "\n".join([header, *rows]) + "\n")

    return table


def loads(result):
    return list(result.columns.values())[2]


@pytest.mark.parametrize(("heading", "factor"), [("time (s)", 1), ("t (ms)", 1000), ("Time [min]", 1 / 60)])
def test_a_clock_gives_hours(fatigue, table, heading, factor):
    row = fatigue.row(LIFE, table(f"{heading},stress", (TIME + 7) * factor, WAVE))
    assert (row["duration"], row["hours"]) == approx((10, life_of(WAVE) * 10 / 3600))
    assert list(row)[-4:-2] == ["duration", "hours"]


def test_a_rate_is_the_clock_of_a_file_without_one(fatigue, table):
    path = table("stress", WAVE)
    assert "hours" not in fatigue.row(LIFE, path)
    assert fatigue.row(LIFE, path, "--rate 50")["duration"] == approx(40)
    assert history_life(WAVE, MAN_TEN, input="stress", rate=50).duration == approx(40)
    assert "at 200 Hz" in fatigue.error(LIFE, table("time (s),stress", TIME, WAVE), "--rate 50")
    assert fatigue.row(LIFE, table("time,stress", TIME * 1000, WAVE), "--rate 200")["duration"] == approx(10)


def test_a_clock_without_a_unit_is_said_to_be_taken_as_seconds(fatigue, table):
    assert "taken to be in seconds" in " ".join(fatigue(LIFE, table("time,stress", TIME, WAVE)).out.split())


@pytest.mark.parametrize(
    ("demand", "repeats"),
    [("100h", 36_000), ("6000 min", 36_000), ("3e4km", 20_000), ("3e4 KM", 20_000), ("2.5e4", 25_000)],
)
def test_targets_and_minimums_take_hours_and_the_block_length(fatigue, table, demand, repeats):
    given = (LIFE, table("time (s),stress", TIME, WAVE), "--block-length 1.5km")
    row = fatigue.row(*given, f'--target-life "{demand}"')
    assert life_of(WAVE * row["scale_factor"]) == approx(repeats)
    assert (row["service_life"], row["service_unit"]) == (approx(1.5 * life_of(WAVE)), "km")
    for scale, code in ((0.999, 0), (1.001, 1)):
        assert fatigue(*given, f'--min-life "{demand}" --scale {scale * row["scale_factor"]}').code == code


def test_a_demand_in_a_unit_that_is_not_known_is_refused(fatigue, table):
    path = table("stress", WAVE)
    assert "Give --rate" in fatigue.error(LIFE, path, "--min-life 2000h")
    assert "Give --block-length in miles" in fatigue.error(LIFE, path, "--min-life 9miles --block-length 1km")
    assert "a number of cycles" in fatigue.error(LIFE, "--strain-amplitude 0.004 --target-life 5h")
    assert fatigue.row(LIFE, path, "--block-length 30min --min-life 1h")["passed"]


def test_a_batch_gives_hours_for_the_files_that_have_a_clock(table):
    paths = [table("time (s),stress", TIME, WAVE, name="a.csv"), table("stress", WAVE, name="b.csv")]
    assert batch_life(paths, MAN_TEN, despike=True).columns["duration"] == [approx(10), None]
    assert batch_life(paths, MAN_TEN, min_life="1h", lowpass=50).columns["status"] == ["ok", "error"]
    assert "hours" not in batch_life(paths[1:], MAN_TEN).columns


def test_a_window_keeps_the_files_own_samples_and_seconds(fatigue, table):
    path = table("time (s),stress", TIME + 100, WAVE * (1 + TIME / 20))
    kept = (WAVE * (1 + TIME / 20))[400:1001]
    row = fatigue.row(LIFE, path, "--start 102 --end 105")
    assert (row["repeats"], row["duration"], row["start"], row["end"]) == approx(
        (life_of(kept), 3.005, 102, 105)
    )
    for loop in fatigue.rows(LIFE, path, "--start 102 --end 105 --loops"):
        assert 401 <= loop["start_sample"] <= 1001
        assert loop["start_time"] == approx(100 + (loop["start_sample"] - 1) / 200)


def test_a_window_on_dates_counts_from_the_first_sample(write):
    rows = [f"2024-03-01 12:00:{second:02},{(-1) ** second * second}" for second in range(10, 30)]
    found = condition_history(write("h.csv", "\n".join(["time,stress", *rows])), start=2, end=4)
    assert [list(row.values()) for row in found.rows] == [[3, 2, 12], [4, 3, -13], [5, 4, 14]]


def test_an_uneven_clock_gives_its_own_times(fatigue, table):
    times = np.cumsum(np.random.default_rng(1).uniform(0.1, 2, 60))
    path = table("time (s),stress", times, 300 * (-1) ** np.arange(60) + np.arange(60))
    for row in fatigue.rows("hysteresis -m man-ten", path):
        assert row["time"] == approx(times[row["sample"] - 1])
    assert "these are uneven" in fatigue.error(LIFE, path, "--lowpass 0.2")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--start 11", "runs from 0 to 9.995 s"),
        ("--start 2 --end 60", "reaches outside the record"),
        ("--start 3 --end 2", "is not before"),
        ("--start 1.001 --end 1.002", "fewer than two samples"),
        ("--lowpass 100", "half of the sampling rate, 100 Hz"),
        ("--highpass 0.01", "less than one period"),
        ("--highpass 9 --lowpass 5", "would leave nothing"),
        ("--combine 2*strss", "Did you mean 'stress'"),
        ("--combine 2*(stress)", "with no brackets"),
        ("--combine stress*stress", "cannot be read"),
        ("--combine 2*stress --column stress", "Leave --column out"),
    ],
)
def test_bad_conditioning_is_refused(fatigue, table, options, words):
    assert words in fatigue.error(LIFE, table("time (s),stress", TIME, WAVE), options)


def test_what_needs_a_clock_or_a_history_says_so(fatigue, table):
    for option in ("--start 1", "--lowpass 5"):
        assert "with --rate" in fatigue.error(LIFE, table("stress", WAVE), option)
    for command in (LIFE, "hysteresis -m a36"):
        assert "--despike is for a history" in fatigue.error(command, "--strain-amplitude 0.004 --despike")


def test_a_stand_in_is_treated_as_missing_says(fatigue, table):
    values = WAVE.copy()
    values[[700, 701, 1500]] = np.float32(-9999.9)
    given = (LIFE, table("time (s),stress", TIME, values), "--missing-value -9999.9")
    assert "sample 701" in fatigue.error(*given)
    row = fatigue.row(*given, "--missing skip")
    assert (row["repeats"], row["duration"]) == approx((life_of(np.delete(WAVE, [700, 701, 1500])), 10))
    assert (row["stand_ins_skipped"], row["samples_changed"]) == (3, 3)
    filtered = fatigue.row(*given, "--missing skip --lowpass 60")
    assert filtered["repeats"] == approx(life_of(WAVE), rel=0.01)


def test_despiking_changes_the_spikes_alone():
    values = WAVE.copy()
    values[[1, 500, 503, 1998]] += [4000, -3000, 2500, 900]
    found = condition_history(values, despike=True)
    changed = np.flatnonzero(loads(found) != values)
    assert changed.tolist() == [1, 500, 503, 1998]
    assert loads(found)[changed] == approx((WAVE[changed - 1] + WAVE[changed + 1]) / 2)
    assert found.details["changes"] == {"load": {"spikes_removed": 4, "samples_changed": 4}}


def test_a_spike_is_found_wherever_the_pieces_of_a_long_record_meet(monkeypatch):
    monkeypatch.setattr(conditioning, "BLOCK_SAMPLES", 7)
    for at in range(100, 108):
        values = WAVE[:300].copy()
        values[at] = 5000
        assert conditioning.despike(values).spikes.samples.tolist() == [at]


def test_detrending_keeps_the_level_at_the_start(table):
    values = WAVE + 50 + 12 * TIME
    slope = np.polyfit(TIME, values, 1)[0]
    found = condition_history(table("time (s),stress", TIME, values), detrend=True)
    assert loads(found) == approx(values - slope * TIME)
    assert found.details["changes"]["stress"]["drift_removed"] == approx(slope * TIME[-1])
    uneven = np.sort(np.random.default_rng(2).uniform(0, 10, 500))
    assert loads(condition_history(table("time (s),stress", uneven, 3 + 2 * uneven), detrend=True)) == approx(
        3 + 2 * uneven[0]
    )


@pytest.mark.parametrize("cutoffs", [{"lowpass": 5}, {"highpass": 5}, {"highpass": 1, "lowpass": 5}])
def test_filters_are_scipys_zero_phase_butterworth(monkeypatch, cutoffs):
    monkeypatch.setattr(conditioning, "BLOCK_SAMPLES", 300)
    sections = np.vstack([signal.butter(4, hz, kind, fs=200, output="sos") for kind, hz in cutoffs.items()])
    expected = signal.sosfiltfilt(
        sections, WAVE, padtype="even", padlen=3 * 200 // min(cutoffs.values()) + 24
    )
    found = loads(condition_history(WAVE, rate=200, **cutoffs))
    assert found == approx(expected, abs=0.3)  # the two start from different states, far out in the mirror
    assert found[900:1100] == approx(expected[900:1100], abs=1e-4)


def test_the_steps_go_in_order_and_before_the_scale(fatigue, table):
    values = WAVE + 9 * TIME
    values[900], values[100] = 9000, 7000
    repaired = values[200:].copy()
    repaired[700] = (repaired[699] + repaired[701]) / 2
    repaired -= np.polyfit(TIME[200:], repaired, 1)[0] * (TIME[200:] - 1)
    expected = signal.sosfiltfilt(
        signal.butter(4, 12, fs=200, output="sos"), repaired, padtype="even", padlen=74
    )
    options = "--lowpass 12 --scale 1.5 --offset 20 --detrend --despike --start 1"
    row = fatigue.row(LIFE, table("time (s),stress", TIME, values), options)
    assert (row["repeats"], row["spikes_removed"]) == approx((life_of(1.5 * expected + 20), 1))


@pytest.mark.parametrize(
    ("text", "terms", "constant"),
    [
        ('1.2*Fx - 0.4*"Bending moment" + 30', [("Fx", 1.2), ("Bending moment", -0.4)], 30),
        ("-Fx+'3'/4 - 2e-1 + -1*My", [("Fx", -1), ("3", 0.25), ("My", -1)], -0.2),
        ("Wheel load 2*.5−7", [("Wheel load 2", 0.5)], -7),
    ],
)
def test_a_sum_is_parsed(text, terms, constant):
    found = parse_sum(text)
    assert ([term[:2] for term in found.terms], found.constant) == (terms, approx(constant))


@pytest.mark.parametrize(
    "text", ["__import__('os')", "Fx**2", "2 Fx", "Fx +", "30", "Fx/0", "1e999*Fx", "2/Fx"]
)
def test_anything_but_a_sum_is_refused(text):
    with pytest.raises(InputError, match="--combine"):
        parse_sum(text)


def test_channels_are_summed_sample_by_sample(fatigue, table):
    force, moment = 100 * np.sin(5 * TIME), 400 * np.cos(5 * TIME)  # their peaks never meet
    path = table("time (s),Fx (kN),Bending moment (N·m)", TIME, force, moment)
    total = """--combine '2*Fx - 0.5*"Bending moment" + 30'"""
    assert fatigue.row(LIFE, path, total, "--input stress")["repeats"] == approx(
        life_of(2 * force - 0.5 * moment + 30)
    )
    assert "Give --input" in fatigue.error(LIFE, path, total)
    assert "Give Fx the factor" in fatigue.error(LIFE, path, "--input stress --combine Fx+0.5*'\"3\"'")


def test_a_sum_keeps_one_unit_and_refuses_two(fatigue, table):
    path = table("a (ksi),b (ksi),c (MPa),d (µε),e (kN)", *(WAVE / 10 + shift for shift in range(5)))
    assert fatigue.row(LIFE, path, "--combine a+0.5*b-2")["repeats"] == approx(
        life_of(6.894757293 * (0.15 * WAVE - 1.5))
    )
    for other in ("c", "0.2*d", "3*e"):
        assert "do not match: a is in ksi" in fatigue.error(LIFE, path, f"--combine a+{other}")
    stated = fatigue.row(LIFE, path, "--combine 7*a+3*c --unit MPa")
    assert stated["repeats"] == approx(life_of(WAVE + 6))
    assert "Give --scale" in fatigue.error(LIFE, path, "--combine e+e --input stress")


def test_a_conditioned_file_gives_the_same_life(fatigue, root):
    record, options = root / "sample_histories/gauges/axle.csv", "--despike --detrend --lowpass 20 --end 50"
    assert fatigue("condition", record, options, "-o clean.csv").code == 0
    direct, again = fatigue.row(LIFE, record, options), fatigue.row(LIFE, "clean.csv")
    assert (again["repeats"], again["hours"]) == approx((direct["repeats"], direct["hours"]))
    assert (
        history_life(read_history(record), MAN_TEN, despike=True, detrend=True, lowpass=20, end=50).repeats
        == direct["repeats"]
    )
    assert history_life(read_history(record, despike=True), MAN_TEN).spikes_removed == 1


def test_condition_converts_every_channel_and_leaves_a_gap_empty(fatigue, write):
    path = write("h.csv", "top (um/m);bottom (um/m)\n1,5;2\n;4\n-3;0\n")
    assert fatigue("condition --missing skip -o out.csv", path).code == 0
    with open("out.csv") as file:
        assert file.read() == "sample,time,top (um/m),bottom (um/m)\n1,,1.5,2.0\n2,,,4.0\n3,,-3.0,0.0\n"
    assert [row["range"] for row in fatigue.rows("count out.csv --column bottom")] == approx([2e-6, 4e-6])


def test_a_conditioned_life_is_a_baseline(fatigue, root):
    options = "--despike --lowpass 20 --block-length 1.2km --min-life 100h -o life.json"
    assert fatigue(LIFE, root / "sample_histories/gauges/axle.csv", options).code == 0
    assert fatigue("check life.json").code == 0


def test_loops_carry_their_lives_and_add_up_to_the_damage(fatigue, root):
    given = ("-m man-ten --kt 2.5", root / "sample_histories/bracket.csv")
    life, loops = fatigue.row("life", *given), fatigue.rows("life --loops", *given)
    plain = fatigue.rows("hysteresis --loops", *given)
    assert [{key: loop[key] for key in plain[0]} for loop in loops] == plain
    assert sum(loop["count"] / loop["cycles_to_failure"] for loop in loops) == approx(life["damage"])
    assert [loop["share"] for loop in loops] == approx([loop["damage"] / life["damage"] for loop in loops])
    several = fatigue("life --loops --mean-model all --min-life 1e9 --format csv", *given)
    assert several.code == 1 and len(several.csv) == 5 * len(loops) and several.out.startswith("mean_model,")
    assert "one file" in fatigue.error("life --loops", *given, given[1])
