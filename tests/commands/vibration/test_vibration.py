"""Lives at a point, against published values, closed forms and counts of synthesised signals."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from fatigue_cli import (
    InputError,
    damage_spectrum,
    history_life,
    load_material,
    power_spectrum,
    synthesise_history,
    vibration_life,
)

G = 9.80665
HEAD = "frequency (Hz),psd (MPa^2/Hz)\n"
NARROW, WIDE = "45,250\n55,250\n", "10,12.5\n210,12.5\n"
TWO_BANDS = "15,200\n25,200\n25,0\n190,0\n190,25\n210,25\n"
WELD = "10,1.125\n210,1.125\n"  # 15 MPa RMS
SHAKER = "frequency (Hz),psd (g^2/Hz)\n5,0.04\n2000,0.04\n"
RESONANCE = "--resonance 100 --quality 25 --gain 2MPa/g"


@pytest.fixture
def card(write):
    """N·σa⁵ = 10¹⁵."""
    write("k5.yaml", "name: k5\nunits: MPa\nstress_life: {amplitude: 100, cycles: 1e5, slope: 5}\n")
    return "-m k5.yaml"


@pytest.mark.parametrize(
    ("rows", "irregularity", "seconds"),
    [
        (NARROW, 0.9934, (3420.0, 3437.2, 3398.6)),
        (WIDE, 0.7637, (1744.0, 1871.0, 1370.2)),
        (TWO_BANDS, 0.4646, (4626.4, 4397.9, 1864.6)),
    ],
)
def test_the_lives_are_those_of_the_closed_forms(fatigue, write, card, rows, irregularity, seconds):
    """FLife 2.3 gives the same."""
    found = fatigue.rows("vibration --spectral-method all", card, write("p.csv", HEAD + rows))
    assert [row["spectral_method"] for row in found] == ["dirlik", "tovo-benasciutti", "narrow-band"]
    assert [3600 * row["hours"] for row in found] == approx(seconds, abs=0.06)
    assert (found[0]["rms"], found[0]["irregularity"]) == approx((50, irregularity), abs=6e-5)
    assert "damage" not in found[0]


def test_a_weld_class_is_integrated_over_its_knee(fatigue, write):
    found = fatigue.rows(
        "vibration -m iiw-90 --spectral-method all --duration 8h", write("p.csv", HEAD + WELD)
    )
    assert [3600 * row["hours"] for row in found[::2]] == approx([162_697, 130_387], rel=1e-5)
    assert found[0]["damage"] == approx(8 * 3600 / 162_697, rel=1e-5)


@pytest.mark.parametrize("rms", [3, 6, 20])
def test_a_cut_off_is_integrated_and_no_fatigue_limit_is_credited(rms):
    """Category 71 of EN 1993-1-9, under Rayleigh's amplitudes."""
    limit = 35.5 * 0.4 ** (1 / 3)

    def damage(a):
        cycles = 5e6 * (limit / a) ** (3 if a > limit else 5)
        return a / rms**2 * math.exp(-(a**2) / 2 / rms**2) / cycles

    rate = math.sqrt((55**3 - 45**3) / 30) * (quad(damage, limit * 0.05**0.2, limit, epsabs=0)[0])
    rate += math.sqrt((55**3 - 45**3) / 30) * quad(damage, limit, limit + 12 * rms, epsabs=0)[0]
    psd = {"f (Hz)": [45, 55], "MPa^2/Hz": [rms**2 / 10] * 2}
    found = vibration_life(psd, load_material("ec3-71"), spectral_method="narrow-band")
    assert 3600 * found.hours == approx(1 / rate, rel=2e-4)


@pytest.mark.parametrize("width", [1e-2, 1e-3, 1e-5, 1e-9])
def test_a_pure_tone_gives_the_narrow_band_life_by_every_method(fatigue, write, card, width):
    rows = f"100,{25 / width}\n{100 * (1 + width)!r},{25 / width}\n"
    found = fatigue.rows("vibration --spectral-method all", card, write("p.csv", HEAD + rows))
    exact = 1e15 / (100 * (1 + width / 2) * 5000**2.5 * math.gamma(3.5))
    assert [3600 * row["hours"] for row in found] == approx([exact] * 3, rel=1e-4)


@pytest.mark.parametrize(
    ("setting", "equivalent"),
    [
        ("--kt 2 --q 0.5", 1.5),
        ("--scale -1.2", 1.2),
        ("--mean-stress 100 --mean-model goodman --set ultimate_strength=500", 1.25),
        ("--kf 1.25 --mean-stress 80MPa --mean-model goodman --set ultimate_strength=500", 1.25**2),
        ("--residual-stress 100 --mean-model goodman --set ultimate_strength=500", 1.25),
        ("--diameter 100", (100 / 25.4) ** 0.093),
        ("--biaxiality -1 --set poisson=0.3", math.sqrt(3)),
        ("--shape shoulder:D=45,d=30,r=3 --loading torsion --q 0 --set poisson=0.3", math.sqrt(3)),
        ("--stress-unit ksi", 1),
        ("--survival 97.725% --set stress_life_sd=0.25", 10**0.1),
    ],
)
def test_the_part_and_the_mean_stress_act_as_in_life(fatigue, write, card, setting, equivalent):
    row = fatigue.row("vibration", card, setting, write("p.csv", HEAD + WIDE))
    assert 3600 * row["hours"] == approx(1744.0 / equivalent**5, rel=1e-4)


def test_requirements_and_baselines(fatigue, write, card):
    write("p.csv", HEAD + WIDE)
    row = fatigue.row("vibration p.csv --target-life 10h", card)
    assert row["scale_factor"] == approx((1744 / 36000) ** 0.2, rel=1e-5)
    codes = [
        fatigue("vibration p.csv --min-life", each, card).code for each in ("29min", "30min", "0.4", "0.5")
    ]
    assert codes == [0, 1, 0, 1]
    assert fatigue("vibration p.csv --duration 10min --min-life 3", card).code == 1
    assert "is in cycles" in fatigue.error("vibration p.csv --min-life 1e6cycles", card)
    write("a.csv", SHAKER)
    for at, words in enumerate([f"a.csv {RESONANCE} --duration 8h {card}", "a.csv --fds --slope 4"]):
        assert fatigue("vibration", words, f"-o {at}.json").code == 0
    assert fatigue("check 0.json 1.json").code == 0
    write("a.csv", SHAKER.replace("0.04", "0.05"))
    assert fatigue("check 0.json").code == 1


def test_a_batch_ranks_files_and_goes_on_past_a_bad_one(fatigue, write, card):
    for name, rows in {"a": NARROW, "b": WIDE, "c": "10,1\n5,1\n"}.items():
        write(f"psd/{name}.csv", HEAD + rows)
    outcome = fatigue("vibration psd -j 2 --format json", card)
    assert outcome.code == 3
    assert [row["hours"] and 3600 * row["hours"] for row in outcome.json["results"]] == approx(
        [3420, 1744, None], abs=0.1
    )
    shown = fatigue("vibration psd --explain --report r.html", card).out
    assert shown.index("b.csv") < shown.index("a.csv") and "falls" in shown and "m0 = 2500" in shown
    assert vibration_life(["psd/a.csv", "psd/b.csv"], load_material("k5.yaml")).command == "vibration"


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("Frequenz [Hz];PSD [MPa²/Hz]\n10;12,5\n210;12,5\n", ""),
        ("Freq\tPSD\nHz\t(N/mm^2)^2/Hz\n10\t12.5\n210\t12.5\n", ""),
        ("Freq,PSD\nHz,MPa^2/Hz\n10,12.5\n210,12.5\n", ""),
        ("# bracket\nf_Hz psd_MPa2/Hz\n10 12.5\n210 12.5\n", ""),
        ("psd (Pa**2/Hz),frequency (kHz)\n12.5e12,0.01\n12.5e12,0.21\n", ""),
        (f"f (Hz),S (ksi^2/Hz)\n10,{12.5 / 6.894757293**2}\n210,{12.5 / 6.894757293**2}\n", ""),
        (f"f (Hz),asd (MPa/sqrt(Hz))\n10,{12.5**0.5}\n210,{12.5**0.5}\n", ""),
        (
            "w (rad/s),S (MPa^2/(rad/s))\n"
            f"{20 * math.pi},{6.25 / math.pi}\n{420 * math.pi},{6.25 / math.pi}\n",
            "",
        ),
        ("f (Hz),psd (µε²/Hz)\n10,312.5\n210,312.5\n", "--set E=200000"),
        ("f (Hz),PSD [MPa^2/Hz] gauge 1,slope (dB/oct)\n10,12.5,0\n210,12.5,0\n", ""),
        ("10,12.5\n210,12.5\n", "--unit MPa^2/Hz"),
        ("f (Hz),a (MPa^2/Hz),b (MPa^2/Hz)\n10,1,12.5\n210,1,12.5\n", "--column b"),
    ],
)
def test_a_psd_is_read_as_people_keep_it(fatigue, write, card, text, more):
    assert 3600 * fatigue.row("vibration", card, more, write("p.txt", text))["hours"] == approx(1744, abs=0.1)


@pytest.mark.parametrize(
    ("unit", "value"),
    [
        *((each, 0.04) for each in ("g^2/Hz", "G²/Hz", "g2/Hz", "gn^2/Hz", "Grms^2/Hz", "g^2 Hz^-1")),
        *((each, 0.04 * G**2) for each in ("(m/s^2)^2/Hz", "(m/s²)²/Hz", "m^2/s^4/Hz", "m^2/s^3")),
        ("(mm/s^2)^2/Hz", 0.04 * (1e3 * G) ** 2),
        ("(in/sec^2)^2/Hz", 0.04 * (G / 0.0254) ** 2),
        ("g/√Hz", 0.2),
    ],
)
@pytest.mark.parametrize("quality", [25, 2000])
def test_a_resonance_gives_the_rms_of_miles(unit, value, quality):
    psd = {"frequency (Hz)": [0.01, 5000], f"psd ({unit})": [value] * 2}
    found = vibration_life(psd, load_material("iiw-90"), resonance=100, quality=quality, gain="0.2MPa/g")
    assert found.rms == approx(0.2 * math.sqrt(math.pi / 2 * 100 * quality * 0.04), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("frequency,psd\n10,1\n20,1\n", "", "has no unit"),
        ("10,1.5\n20,1.5\n", "", "unit is missing"),
        *(
            (f"frequency (Hz),psd ({unit})\n10,1\n20,1\n", "", "unit")
            for unit in ("g", "MPa", "g/Hz", "m/s^2/Hz", "dB", "dB re 1 MPa^2/Hz", "1e-3 MPa^2/Hz", "mg^2/Hz")
        ),
        ("omega,psd (MPa^2/Hz)\n10,1\n20,1\n", "", "not in a known unit"),
        ("two-sided\n" + HEAD + WIDE, "", "two-sided"),
        (HEAD + "10,1\n20,-1\n", "", "line 3"),
        (HEAD + "-10,1\n20,1\n", "", "negative"),
        (HEAD + "10,1\n30,1\n20,1\n", "", "line 4: the frequency falls"),
        (HEAD + "10,1\n20,\n30,1\n", "", "line 3"),
        (HEAD + "10,0\n20,0\n", "", "no area"),
        (HEAD + "10,1\n", "", "two different"),
        ("f (Hz),a (MPa^2/Hz),b (MPa^2/Hz)\n10,1,2\n20,1,2\n", "", "--column"),
        ("f (Hz),x (MPa^2/Hz),y\n10,1,2\n20,1,2\n", "", "--column"),
        ("f (Hz),psd (MPa^2/Hz) x 1000\n10,1\n20,1\n", "", "unit"),
        (HEAD + WIDE, "--lowpass 5", "--lowpass"),
        (HEAD + WIDE, RESONANCE, "already a stress"),
        (HEAD + WIDE, "--quality 10", "--quality"),
        (HEAD + WIDE, "--seed 0", "--seed"),
        (HEAD + WIDE, "--sweep 1:5 --octaves-per-minute 1", "either"),
        (HEAD + WIDE, "--synthesise 60s --kt 2", "--kt"),
        (HEAD + WIDE, "--fds", "base acceleration"),
        (SHAKER, "", "--transfer"),
        (SHAKER, "--resonance 100 --quality 25 --gain 2", "5MPa/g"),
        (SHAKER, "--resonance 100 --quality 0.02 --gain 2MPa/g", "damping"),
        (SHAKER, "--test-duration 1h", "--duration"),
    ],
)
def test_bad_input_is_refused(fatigue, write, card, text, more, words):
    assert words in fatigue.error("vibration", card, more, write("p.csv", text))


def test_breakpoints_are_joined_on_log_axes_and_measurements_linearly(fatigue, write, card):
    write("p.csv", HEAD + "10,10\n1000,0.1\n1001,1e-12\n")
    assert fatigue.row("vibration p.csv", card)["rms"] ** 2 == approx(100 * math.log(100) + 0.00395, rel=1e-6)
    assert "log-log" in fatigue("vibration p.csv", card).out
    assert fatigue.row("vibration p.csv --interpolation linear", card)["rms"] ** 2 == approx(
        5.05 * 990 + 0.05
    )
    write("p.csv", HEAD + "".join(f"{f},{1 + 98 * (f % 2)}\n" for f in range(10, 21)))
    assert fatigue.row("vibration p.csv", card)["rms"] ** 2 == approx(500)
    assert "linearly" in fatigue("vibration p.csv", card).out


def test_a_transfer_function_is_read_in_each_form_and_must_cover_the_load(fatigue, write, card):
    write("a.csv", SHAKER)
    f = np.arange(5, 2000.1, 0.25)
    h = 2 / (1 - (f / 100) ** 2 + 1j * f / 2500)
    forms = {
        "gain (MPa/g),phase (deg)": (abs(h), np.angle(h, True)),
        "real (MPa/(m/s^2)),imag (MPa/(m/s^2))": (h.real / G, h.imag / G),
        "H2 (MPa^2/g^2)": (abs(h) ** 2,),
        "H2 ((MPa/g)^2)": (abs(h) ** 2,),
    }
    expected = fatigue.row("vibration a.csv", card, RESONANCE)["hours"]
    for heading, columns in forms.items():
        np.savetxt("h.csv", np.c_[f, *columns], delimiter=",", header=f"f (Hz),{heading}", comments="")
        outcome = fatigue("vibration a.csv --transfer h.csv --format json", card)
        assert (outcome.json["results"][0]["hours"], outcome.err) == (approx(expected, rel=0.005), "")
    for rows, words in ((slice(0, None, 30), "too far apart"), (slice(0, 300), "would be missed")):
        np.savetxt("h.csv", np.c_[f, abs(h)][rows], delimiter=",", header="f (Hz),gain (MPa/g)", comments="")
        assert words in fatigue("vibration a.csv --transfer h.csv", card).err


def test_yield_and_static_failure(fatigue, write):
    write("p.csv", HEAD + WIDE)
    words = "vibration p.csv --set sigma_f=1000 --set b=-0.1 --set yield_strength=200"
    assert "three times" not in fatigue(words).err
    for more in ("--kt 1.4", "--mean-stress 60", "--mean-stress -60"):
        assert "At three times the RMS, the elastic stress reaches 210" in fatigue(words, more).err
    assert fatigue.row(words, "--scale 6")["status"] == "ok"
    for more in ("--scale 7", "--mean-stress 1000"):
        assert fatigue.row(words, more)["status"] == "static-failure"


def test_a_dwell_is_a_constant_amplitude(fatigue):
    for name in ("iiw-90", "a36"):
        row = fatigue.row(f"vibration -m {name} --dwell 100 --level 0.5g {RESONANCE}")
        cycles = fatigue.row(f"life -m {name} --method stress-life --stress-amplitude 25")["cycles"]
        assert row["hours"] * 3600 * 100 == approx(cycles)


@pytest.mark.parametrize("quality", [5, 500])
def test_a_sweep_sums_the_damage_at_each_frequency(fatigue, card, quality):
    words = f"--resonance 100 --quality {quality} --gain 0.5MPa/g --level 2g --octaves-per-minute 2"
    row = fatigue.row("vibration --sweep 10:500", card, words)

    def damage(f):  # a sweep spends 30/(f·ln 2) s in each Hz
        return 30 / math.log(2) * ((1 - (f / 100) ** 2) ** 2 + (f / 100 / quality) ** 2) ** -2.5 / 1e15

    sweeps = 1 / quad(damage, 10, 500, points=[99, 100, 101], epsabs=0, limit=200)[0]
    assert (row["service_life"], row["service_unit"]) == (approx(sweeps, rel=1e-6), "sweeps")
    assert row["hours"] == approx(sweeps * math.log2(50) / 120, rel=1e-6)


def table(rows, unit="MPa"):
    f, values = np.loadtxt(rows.splitlines(), delimiter=",").T
    return {"frequency (Hz)": f, f"psd ({unit}^2/Hz)": values}


@pytest.mark.parametrize(("rows", "ratio"), [(NARROW, 1.01), (WIDE, 1.09), (TWO_BANDS, 1.21)])
def test_a_synthesised_history_has_the_life_that_the_manual_states(fatigue, card, rows, ratio):
    steel, history = load_material("k5.yaml"), synthesise_history(table(rows), "400s", seed=1).columns
    values, rate = history["stress (MPa)"], 1 / history["time (s)"][1]
    counted, spectral = (
        history_life(values, steel, input="stress", rate=rate),
        vibration_life(table(rows), steel),
    )
    assert values.std() == approx(50, rel=1e-3)
    assert spectral.hours / counted.hours == approx(ratio, rel=0.08)


def test_a_history_goes_to_a_psd_and_back(fatigue, write, card):
    write("p.csv", HEAD + WIDE)
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert fatigue(f"vibration p.csv --synthesise 30s --rate 2000 --seed {seed} -o {name}.csv").err == ""
    a, b, c = (np.loadtxt(f"{name}.csv", delimiter=",", skiprows=1) for name in "abc")
    assert (a == b).all() and (a != c).any()
    outcome = fatigue("vibration a.csv --format json", card)
    assert (3600 * outcome.json["results"][0]["hours"], outcome.err) == (approx(1744, rel=0.02), "")
    fatigue("vibration a.csv --psd -o q.csv")
    assert fatigue.row("vibration q.csv", card)["hours"] == approx(outcome.json["results"][0]["hours"])
    assert fatigue.row("life a.csv -m a36")["status"] == "ok"


@pytest.fixture(scope="module")
def gaussian():
    return synthesise_history(table(WIDE), 20, rate=2000).columns["stress (MPa)"]


def test_a_history_keeps_its_mean_and_its_unit(fatigue, card, gaussian):
    steel = load_material("a36")
    stated = vibration_life(gaussian, steel, unit="MPa", rate=2000, mean_stress=100).hours
    assert vibration_life(gaussian + 100, steel, unit="MPa", rate=2000).hours == approx(stated)
    assert vibration_life(-100 - gaussian, steel, unit="MPa", rate=2000, scale=-1).hours == approx(stated)
    assert vibration_life(5 * gaussian, steel, unit="ue", rate=2000, mean_stress=100).hours == approx(stated)
    in_ksi = vibration_life(
        (gaussian + 100) / 6.894757293, steel, input="stress", rate=2000, stress_unit="ksi"
    )
    assert in_ksi.hours == approx(stated)
    with pytest.raises(InputError, match="time base"):
        vibration_life(gaussian, steel, unit="MPa")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda x, t: x * abs(x) / 80, "not-gaussian"),
        (lambda x, t: x * np.where(t > 0.7, 1.5, 1), "not-stationary"),
        (lambda x, t: x + 600 * (t == t[777]), "shorter-when-counted"),
        (lambda x, t: x.clip(-110, 110), "clipping"),
        (lambda x, t: np.where(t == t[777], -9999, x), "missing-value-code"),
    ],
)
def test_a_record_that_a_psd_does_not_describe_is_warned_of(gaussian, change, code):
    values = change(gaussian, np.linspace(0, 1, gaussian.size))
    found = vibration_life(values, load_material("a36"), unit="MPa", rate=2000)
    assert code in [each.code for each in found.warnings]


def test_the_damage_spectrum_is_that_of_lalanne():
    """FatigueDS 0.3.1 gives the same."""
    psd = table("10,1\n2000,1", "(m/s^2)")
    found = damage_spectrum(psd, 5, duration=3600)
    at = np.isin(found.columns["frequency"], [50, 100, 500])
    assert found.columns["damage"][at] == approx([6.078915e-12, 6.802518e-14, 1.952509e-18], rel=1e-5, abs=0)
    assert found.columns["extreme_response"][at] == approx([136.996, 199.851, 475.141], rel=1e-5)


def test_a_history_and_its_psd_have_the_same_damage_spectrum_and_test_profile():
    psd, how = table("10,0.04\n300,0.04", "g"), {"duration": "10h", "frequencies": "40:200"}
    values = synthesise_history(psd, 40, rate=4000).columns["acceleration (g)"]
    counted = damage_spectrum(values, 4, unit="g", rate=4000, test_duration="2.5h", **how).columns
    expected = damage_spectrum(psd, 4, **how).columns["damage"]
    assert counted["damage"] / expected == approx(1, abs=0.2)
    assert np.median(counted["test_psd"]) == approx(0.08, rel=0.1)
    test = {"f (Hz)": counted["frequency"], "g^2/Hz": counted["test_psd"]}
    ratios = (
        damage_spectrum(test, 4, duration="2.5h", frequencies="40:200").columns["damage"] / counted["damage"]
    )
    assert ratios.min() > 0.999 and ratios.max() < 1.3


def test_a_shorter_test_does_the_same_damage(fatigue, write, card):
    write("a.csv", SHAKER)
    assert fatigue("vibration a.csv --duration 100h --test-duration 10h -o t.csv", card).err == ""
    service, test = (
        fatigue.row("vibration", words, card, RESONANCE)
        for words in ("a.csv --duration 100h", "t.csv --duration 10h")
    )
    assert test["damage"] == approx(service["damage"])
    assert (
        "longer --test-duration" in fatigue("vibration a.csv --duration 1000h --test-duration 1h", card).err
    )


def test_the_response_psd_can_be_read_back(card, fatigue):
    how, steel = {"resonance": 100, "quality": 25, "gain": "2MPa/g"}, load_material("k5.yaml")
    psd = table("5,0.04\n2000,0.01", "g")
    again = vibration_life(power_spectrum(psd, **how).columns, steel)
    assert again.hours == approx(vibration_life(psd, steel, **how).hours, rel=2e-3)


@pytest.mark.parametrize(
    "words",
    [
        f"a.csv {RESONANCE} -m a36 --finish machined --spectral-method all --min-life 1h",
        f"--sweep 10:500 --octaves-per-minute 1 --level 2g {RESONANCE} -m iiw-90 --min-life 2sweeps",
        "--sweep 10:500 --octaves-per-minute 1 --level 2g --fds --slope 5 --duration 2h --test-duration 1h "
        "--quality 25",
    ],
)
def test_each_result_is_explained_and_reported(fatigue, write, tmp_path, words):
    write("a.csv", SHAKER)
    outcome = fatigue("vibration", words, "--explain --report r.html")
    assert outcome.code == 0 and "The calculation" in outcome.out
    assert "<img" in (page := (tmp_path / "r.html").read_text("utf-8")) or "<svg" in page


def test_shocks_that_ring_a_resonance_are_found_by_counting(gaussian):
    values = gaussian / 50
    values[20_000:20_200] += 3 * np.sin(np.arange(200) * np.pi / 10)
    how = {"unit": "g", "rate": 2000, "resonance": 100, "quality": 25, "gain": "10MPa/g"}
    found = vibration_life(values, load_material("a36"), **how)
    assert "shorter-when-counted" in [each.code for each in found.warnings]


def test_distant_bands_are_warned_of_under_a_high_exponent(fatigue, write, card):
    write("p.csv", HEAD + TWO_BANDS)
    assert fatigue("vibration p.csv", card).err == ""
    assert "slow and fast" in fatigue("vibration p.csv --set slope=10", card).err
    write("p.csv", HEAD + "1.8,900\n2.2,900\n2.2,0\n180,0\n180,1\n220,1\n")  # counted: 1.5 times shorter
    assert "slow and fast" in fatigue("vibration p.csv", card).err


def test_a_code_check_applies_as_in_life(fatigue, write):
    write("p.csv", HEAD + WELD)
    row = fatigue.row("vibration p.csv -m iiw-90 --damage-sum 0.5 --duration 1h --min-life 9h")
    assert (3600 * row["hours"], row["damage"]) == approx((162_697 / 2, 3600 / 162_697), rel=1e-5)
    assert row["utilisation"] == approx(2 * 9 * 3600 / 162_697, rel=1e-5)
    factored = fatigue.row("vibration p.csv -m iiw-90 --gamma-mf 1.35")["hours"]
    assert factored == approx(fatigue.row("vibration p.csv -m iiw-90 --scale 1.35")["hours"], rel=1e-5)
    limited = "vibration p.csv -m ec3-71 --set yield_strength=235 --scale"  # the range may be 352.5 MPa
    assert "allows only" not in fatigue(limited, "3.9").err and "allows only" in fatigue(limited, "4").err


@pytest.mark.parametrize(("unit", "factor"), [("g", 1), ("m/s²", G), ("mm/s^2", 1000 * G)])
def test_a_history_of_acceleration_takes_its_unit_from_its_heading(gaussian, unit, factor):
    """Its mean, such as gravity, is no stress. At 0.005 g²/Hz, Miles gives an RMS of 8.86 MPa."""
    record = {"time (s)": np.arange(gaussian.size) / 2000, f"az ({unit})": (gaussian / 50 + 1) * factor}
    found = vibration_life(record, load_material("iiw-90"), resonance=100, quality=25, gain="2MPa/g")
    assert (found.rms, found.mean_stress, found.warnings) == (approx(8.86, rel=0.03), 0, ())


def test_life_sends_a_psd_to_vibration(fatigue, write):
    assert "`fatigue vibration`" in fatigue.error("life -m a36", write("p.csv", HEAD + WIDE))


def codes(result):
    return [each.code for each in result.warnings]


@pytest.mark.parametrize(
    "headings",
    [
        *(
            f"frequency (Hz),{each}"
            for each in (
                *("psd (10³ MPa²/Hz)", "psd (1000 MPa^2/Hz)", "psd/1000 (MPa^2/Hz)", "sqrt(MPa^2/Hz)"),
                *("psd (sqrt(MPa^2/Hz))", "sqrt psd (MPa^2/Hz)", "ln psd (MPa^2/Hz)", "psd (k MPa^2/Hz)"),
                *("psd µ g^2/Hz", "psd (m g^2/Hz)", "psd (mPa^2/Hz)"),
            )
        ),
        *(
            f"{each},psd (MPa^2/Hz)"
            for each in ("f (10³ Hz)", "f (1000 Hz)", "fkHz", "omega (1/s)", "circular frequency")
        ),
    ],
)
def test_a_multiplier_or_a_root_in_a_heading_is_refused(fatigue, write, card, headings):
    assert "unit" in fatigue.error("vibration", card, write("p.csv", f"{headings}\n{WIDE}"))


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("f (Hz),a (MPa^2/Hz),f (Hz),b (MPa^2/Hz)\n5,1,10,12.5\n6,1,210,12.5\n7,1,,\n", "--column b"),
        ("f a (Hz),a (MPa^2/Hz),f b (Hz),b (MPa^2/Hz)\n10,12.5,5,1\n210,12.5,6,1\n,,7,1\n", "--column 2"),
        ("f (Hz),f (kHz),psd (MPa^2/Hz)\n10,0.01,12.5\n210,0.21,12.5\n", ""),
        (",f (Hz),psd (MPa^2/Hz)\n0,10,12.5\n1,210,12.5\n", ""),
        ("Frequency cpm,psd (gauge 1: MPa^2/Hz)\n600,12.5\n12600,12.5\n", ""),
        ("Frequency 1/min,psd (MPa^2/Hz)\n600,12.5\n12600,12.5\n", ""),
    ],
)
def test_each_psd_is_read_against_its_own_frequencies(fatigue, write, card, text, more):
    assert 3600 * fatigue.row("vibration", card, more, write("p.csv", text))["hours"] == approx(1744, abs=0.1)


def test_a_table_of_bands_is_refused(fatigue, write, card):
    write("p.csv", "From (Hz),To (Hz),ASD (MPa^2/Hz)\n20,80,1\n80,350,4\n")
    assert "For bands" in fatigue.error("vibration p.csv --column ASD", card)


def test_the_ends_of_a_profile_may_be_slopes(fatigue, write, card):
    """3.0103 dB/octave doubles the PSD in each octave, so the three areas are 30, 120 and 200·ln 2."""
    write("p.csv", "f (Hz),psd (MPa^2/Hz),slope (dB/oct)\n20,,3.0103\n40,2,0\n100,2,-3.0103\n200,,\n")
    assert fatigue.row("vibration p.csv", card)["rms"] ** 2 == approx(30 + 120 + 200 * math.log(2))


@pytest.mark.parametrize(("step", "warned"), [(5, True), (2, True), (0.5, False)])
def test_a_psd_that_does_not_resolve_its_peak_is_warned_of(step, warned):
    f = np.arange(20, 500, step)
    psd = {"f (Hz)": f, "MPa^2/Hz": 0.05 / ((1 - (f / 57) ** 2) ** 2 + (f / 57 / 50) ** 2)}
    assert ("coarse-psd" in codes(vibration_life(psd, load_material("a36")))) == warned


@pytest.mark.parametrize(("frequency", "warned"), [(100, True), (102, False), (200, False)])
def test_a_dwell_between_the_points_of_a_coarse_peak_is_warned_of(frequency, warned):
    f = np.arange(2, 500, 4.0)
    transfer = {"f (Hz)": f, "gain (MPa/g)": 4 / abs(1 - (f / 100) ** 2 + 1j * f / 5000)}
    found = vibration_life(None, load_material("a36"), dwell=frequency, level="0.3g", transfer=transfer)
    assert ("coarse-transfer" in codes(found)) == warned


def test_a_part_of_a_sweep_is_refused_or_warned_of(fatigue, card):
    words = f"vibration {card} --sweep 50:800 --octaves-per-minute 1 {RESONANCE} --level"  # 4 min a sweep
    assert "only 25% of one sweep" in fatigue.error(words, "1g --duration 1min")
    for name in ("--duration", "--min-life"):
        assert f"{name} is 1.25 sweeps" in fatigue(words, "1g", name, "5min").err
        assert fatigue(words, "1g", name, "8min").err == ""
    assert "fails in sweep" in fatigue(words, "8g").err


def test_a_short_time_with_no_unit_is_warned_of(fatigue, write, card):
    write("a.csv", SHAKER)
    assert "8s or 8h" in fatigue("vibration a.csv --duration 8", card, RESONANCE).err
    assert fatigue("vibration a.csv --duration 8s", card, RESONANCE).err == ""
    said = fatigue("vibration a.csv --slope 5 --duration 100 --test-duration 8h -o t.csv").err
    assert "100s or 100h" in said and "288 times as long" in said


def test_a_steady_acceleration_is_warned_of(gaussian):
    how = {"unit": "g", "rate": 2000, "resonance": 100, "quality": 25, "gain": "2MPa/g"}
    values, steel = gaussian / 50 + 20, load_material("a36")
    assert "steady-acceleration" in codes(vibration_life(values, steel, **how))
    assert "steady-acceleration" not in codes(vibration_life(values, steel, mean_stress=40, **how))


@pytest.mark.parametrize(
    ("part", "profile"),
    [
        ("-m two.yaml", "a.csv"),
        ("-m a36 --finish forged", "a.csv"),
        ("-m a36", "b.csv --interpolation linear"),
    ],
)
def test_a_written_test_profile_does_the_damage_of_the_service(fatigue, write, part, profile):
    curve = "{amplitude: 900, cycles: 1, slope: 20, knees: [{cycles: 10, slope: 5}]}"
    write("two.yaml", f"name: two\nunits: MPa\nstress_life: {curve}\n")
    write("a.csv", SHAKER)
    write("b.csv", "f (Hz),g^2/Hz\n20,0.001\n20,0.1\n2000,0.001\n")
    assert fatigue("vibration", profile, part, "--duration 1000h --test-duration 8h -o t.csv").code == 0
    service, test = (
        fatigue.row("vibration", words, part, RESONANCE)["damage"]
        for words in (f"{profile} --duration 1000h", "t.csv --duration 8h")
    )
    assert test == approx(service, rel=1e-3)


def test_a_test_profile_covers_its_record_and_compares_like_extremes():
    values = synthesise_history(table("100,0.04\n400,0.04", "g"), 20, rate=1024).columns["acceleration (g)"]
    how = {"unit": "g", "rate": 1024, "test_duration": "8h"}
    found = damage_spectrum(values, 8, duration="100h", **how)
    assert found.columns["frequency"][-1] > 395 and not found.warnings
    assert codes(damage_spectrum(values, 8, duration="9h", frequencies="100:200", **how)) == ["narrow-test"]
    with pytest.raises(InputError, match="time in service"):
        damage_spectrum(values, 8, **how)


@pytest.mark.parametrize("recorded", [False, True])
def test_a_random_test_for_a_tone_needs_the_quality(fatigue, card, recorded):
    tone = 1.5 * np.sin(2 * np.pi * 123 * np.arange(4096) / 1024) + np.random.default_rng(1).normal(
        0, 0.1, 4096
    )
    load, how = (tone, {"unit": "g", "rate": 1024}) if recorded else (None, {"dwell": 123, "level": "1.5g"})
    how |= {"duration": "100h", "test_duration": "8h", "profile": True, "frequencies": "80:200"}
    with pytest.raises(InputError, match="highest Q"):
        damage_spectrum(load, 5, **how)
    test = damage_spectrum(load, 5, quality=50, **how).columns
    found = vibration_life(test, load_material("k5.yaml"), resonance=123, quality=50, gain="0.2MPa/g")
    assert 0.95 < (8 / found.hours) / (100 * 3600 * 123 * 15**5 / 1e15) < 3


def test_the_advice_on_yielding_can_be_followed(fatigue, write):
    said = fatigue(f"vibration -m a36 --dwell 100 --level 6g {RESONANCE} --mean-stress 100").err
    assert "largest amplitude to `fatigue life`" in " ".join(said.split())
    assert "Give it to `fatigue life`" in fatigue.error(
        "vibration --synthesise 9s --kt 3", write("p.csv", HEAD + WIDE)
    )
