import numpy as np
import pytest
from pytest import approx

from fatigue_cli import InputError, block_life, history_life, load_material, notch_life
from fatigue_cli.commands.block.program_listing import program_grid

A36, MAN_TEN = load_material("a36"), load_material("man-ten")
ROAD, KERB = [0, 120, -60, 80, -20], [0, 200, -150, 10]


@pytest.fixture
def life(write):
    write("road.csv", "time (s),stress (MPa)\n" + "".join(f"{at / 2},{x}\n" for at, x in enumerate(ROAD)))
    write("kerb.csv", "a (MPa),b (MPa)\n" + "".join(f"{x},{x / 2}\n" for x in KERB))
    return lambda text, name="s.csv", **options: block_life(write(name, text), A36, kt=2.5, **options)


SCHEDULE = "Name;History;Repeats;Scale;Column;Rate (Hz);Notes\nlane;road.csv;7;1,5;;;wet\n;kerb.csv;2;;a;4;\n"
WRITTEN_OUT = history_life([1.5 * x for x in ROAD] * 7 + KERB * 2, A36, input="stress", kt=2.5).repeats
SECONDS = 7 * 2.5 + 2 * 1.0


def test_a_schedule_has_the_life_of_its_histories_written_out(life):
    found = life(SCHEDULE)
    assert (found.blocks, found.duration, found.hours) == approx(
        (WRITTEN_OUT, SECONDS, WRITTEN_OUT * SECONDS / 3600)
    )


def test_a_row_for_each_step(life):
    found = life(SCHEDULE + "unused;road.csv;0;;;;\n", steps=True)
    assert list(found.columns)[:6] == ["step", "name", "repeats", "cycles", "damage", "share"]
    assert (found.columns["name"], found.columns["repeats"]) == (["lane", "kerb.csv", "unused"], [7, 2, 0])
    assert (sum(found.columns["damage"]), sum(found.columns["share"])) == approx((1 / WRITTEN_OUT, 1))


def test_repeats_of_groups_are_multiplied_in(life):
    steps = "[{history: road.csv, repeats: 3}, {max: 90, min: 0, cycles: 2, duration: 4}]"
    text = f"block: [{{repeats: 10, steps: {steps}}}]"
    assert life(text, "p.yaml", steps=True).columns["repeats"] == [30, 20]
    found = life(text, "p.yaml")
    assert found.duration == 30 * 2.5 + 20 * 4
    assert [row[2:] for row in program_grid(found.work).rows] == [
        [None, None, None, "10", None],
        [-60, 120, 1, "3", 2.5],
        [0, 90, None, "2", 4],
    ]


def test_demands_in_hours_and_in_the_unit_of_a_block(life):
    hours = WRITTEN_OUT * SECONDS / 3600
    assert [life(SCHEDULE, min_life=f"{k * hours}h").passed for k in (0.99, 1.01)] == [True, False]
    assert life(SCHEDULE, target_life=f"{3 * WRITTEN_OUT}km", block_length="3 km").scale_factor == approx(1)
    with pytest.raises(InputError, match=r"step 1 \(kerb.csv\) has no duration"):
        life("history,repeats,column\nkerb.csv,1,a\n", min_life="10h")


def test_steps_keep_the_exit_code_and_the_summary_ranks_them(fatigue, life):
    life(SCHEDULE)
    outcome = fatigue("block -m a36 s.csv --kt 2.5 --steps --min-life 1e9h")
    assert outcome.code == 1 and outcome.out.index("2 (kerb.csv)") < outcome.out.index("1 (lane)")
    life(SCHEDULE.replace(";7;", ";700;"))
    out = fatigue("block -m a36 s.csv --kt 2.5").out
    assert out.index("1 (lane)") < out.index("2 (kerb.csv)")


def test_an_event_is_windowed_and_summed(life):
    found = life("history,repeats,combine,start,rate\nkerb.csv,1,2*a - 3*b + 10,1,1\n")
    assert found.blocks == approx(history_life([110, -65, 15], A36, input="stress", kt=2.5).repeats)
    assert found.duration == 3


def test_a_spike_in_an_event_is_warned_of_and_removed(life, write):
    wave = 100 * np.sin(np.arange(2000) * np.pi / 20)
    wave[1000] = 400
    write("g.csv", "stress (MPa)\n" + "\n".join(map(str, wave)))
    assert any("spike" in text and "g.csv" in text for text in life("history,repeats\ng.csv,5\n").warnings)
    repaired = life("history,repeats,despike\ng.csv,5,yes\n")
    assert repaired.blocks == approx(history_life([100, -100], A36, input="stress", kt=2.5).repeats / 250)
    assert repaired.details["conditioning"][0]["spikes_removed"] == 1


@pytest.mark.parametrize(
    "text, message",
    [
        ("history,repeats,colum\nkerb.csv,1,a\n", "'colum' is not a key"),
        ("history,repeats,scale\nroad.csv,1,1\nroad.csv,,1\n", "line 3: has no repeats"),
        ("history,repeats\nroad.csv,1\ngone.csv,1\n", "line 3.*no file"),
        ("history,repeats\nroad.csv,1.5\n", "must be a whole number"),
        ("history,repeats,lowpass (kHz)\nroad.csv,1,5\n", "cannot take that unit"),
        ("history,repeats,lowpass\nroad.csv,1,50\n", "line 2.*'lowpass'"),
        ("history,repeats,despike\nroad.csv,1,maybe\n", "despike cannot be"),
        ("history,repeats,duration\nroad.csv,1,0\n", "above 0"),
        ("history,repeats\ns.csv,1\n", "includes itself"),
    ],
)
def test_a_bad_schedule_is_refused(life, text, message):
    with pytest.raises(InputError, match=message):
        life(text)


def test_a_program_with_no_cycle_does_not_pass(life):
    assert not life("max (MPa),min (MPa),cycles\n50,50,1\n", min_life=10).passed


def test_several_cards_give_the_rows_of_each(life, tmp_path):
    life(SCHEDULE)
    for run in (lambda m: block_life(tmp_path / "s.csv", m, kt=2), lambda m: notch_life(m, 200, -50, kt=3)):
        assert run([A36, MAN_TEN]).rows == run(A36).rows + run(MAN_TEN).rows


@pytest.mark.parametrize("command", ["block s.csv --kt 2", "notch --max 200 --kt 3"])
@pytest.mark.parametrize("cards, stored", [("-m a36", "a36"), ("-m a36 -m man-ten", ["a36", "man-ten"])])
def test_one_card_is_stored_as_a_text_and_both_forms_replay(fatigue, life, command, cards, stored):
    life(SCHEDULE)
    assert fatigue(command, cards, "--format json").json["options"]["material"] == stored
    assert [
        fatigue(*words).code for words in [(command, cards), (command, cards, "-o r.json"), ["check r.json"]]
    ] == [0] * 3


@pytest.mark.parametrize(
    ("unit", "cells"), [("", ("2%", "2%")), ("", ("2%", "0.02")), ("", ("0.02", "2%")), (" (%)", ("2", "2"))]
)
def test_a_transverse_sensitivity_may_be_in_percent(write, unit, cells):
    write("rosette.csv", "a (um/m),b (um/m),c (um/m)\n0,0,0\n3000,1000,-900\n-3000,-1000,900\n")

    def blocks(unit, cells):
        rows = "".join(f"rosette.csv,1,rectangular,{cell}\n" for cell in cells)
        table = f"history,repeats,rosette,transverse_sensitivity{unit}\n{rows}"
        return block_life(write("s.csv", table), A36).blocks

    assert blocks(unit, cells) == approx(blocks("", ("0.02", "0.02")))
    assert blocks(unit, cells) != approx(blocks("", ("0", "0")))
