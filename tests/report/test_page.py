import hashlib
import html
import os
import re
import shutil
import sys
from collections import Counter

import pytest

import fatigue_cli as fc
from tests import reference

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
)
PARTS = ["Warnings", "Loads", "Results", "Plots", "Material", "Explanation", "Inputs", "Options", "Approval"]
MARKUP = "<script>document.title='ran'</script><img src=x.png> $a^$ [kN] &amp;"
PRINTED_WIDTH = 672  # pixels: A4, less its margins


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("NEED_BROWSER") else pytest.skip)(
            "there is no Chromium or Chrome on PATH"
        )
    from playwright.sync_api import sync_playwright

    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*QUIET, *["--no-sandbox"] * as_root])
        yield browser
        browser.close()


@pytest.fixture
def report(browser, fatigue, tmp_path):
    """Runs a command, and opens its report. No page may ask for anything, or make the browser complain."""
    page, path, events = browser.new_page(), tmp_path / "report.html", []
    page.on("request", lambda request: request.url.startswith("data:") or events.append(request.url))
    page.on("console", lambda message: events.append(message.text))

    def report(*parts):
        outcome = fatigue(*parts, "--report report.html")
        assert outcome.code in (0, 3), outcome.err
        page.goto(path.as_uri())
        return page, outcome

    yield report
    page.close()
    assert set(events) == {path.as_uri()}


@pytest.fixture
def without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)


def rows(page, selector):
    return page.eval_on_selector_all(
        f"{selector} tbody tr", "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
    )


def numbers(text):
    return sorted(re.findall(r"\d(?:[\d.,]*\d)?", text))


@pytest.mark.parametrize(
    ("command", "pictures"),
    [
        ("life -m man-ten {}/sample_histories/bracket.csv --kt 2.5", 6),
        ("notch -m rqc-100 --kt 2.5 --max 400 --notch-rule all --kp 2.5", 5),
        ("block -m a36 {}/sample_histories/programs/initial-overstrain.yaml --rule all", 4),
        ("hysteresis -m a36 --strain-amplitude 0.5%", 2),
        ("limit -m aisi-1008 --kt 2.55 --kf 2.4", 1),
        ("fit {}/sample_tests/a36.csv --modulus 200000", 5),
    ],
)
def test_the_page_agrees_with_the_terminal_and_fits_on_paper(report, root, monkeypatch, command, pictures):
    monkeypatch.setenv("COLUMNS", "400")
    words = [root / word[3:] if word.startswith("{}") else word for word in command.split()]
    page, outcome = report(*words, "--explain")
    has_loads = words[0] in ("life", "notch", "block")
    assert page.locator("h2").all_inner_texts() == [part for part in PARTS if has_loads or part != "Loads"]
    assert page.locator("#explanation math").count() > 5
    # As the terminal writes them, each equation is its title.
    page.eval_on_selector_all(".equation", "all => all.forEach(each => each.replaceWith(each.title))")
    shown = " ".join(page.inner_text(part) for part in ("h1", "#results", "#explanation"))
    moved = page.inner_text("#loads") if has_loads else ""
    assert Counter(numbers(shown)) <= Counter(numbers(outcome.out)) <= Counter(numbers(f"{shown} {moved}"))
    page.reload()
    warnings = [line.removeprefix("Warning: ").rpartition(" [")[0] for line in outcome.err.splitlines()]
    assert page.locator("#warnings li").all_inner_texts() == warnings
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * pictures
    page.emulate_media(media="print")
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH
    for paper in ("A4", "Letter"):
        assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= 9


def test_inputs_cards_and_options(report, root, write, without_matplotlib):
    history = write("loads.csv", "stress (MPa)\n100\n-100\n")
    page, _ = report("life -m man-ten -m rqc-100 loads.csv --kt 2.123456 --once")
    files = {
        "man-ten (a bundled card)": root / "materials" / "man-ten.yaml",
        "rqc-100 (a bundled card)": root / "materials" / "rqc-100.yaml",
        "loads.csv": history,
    }
    hashes = {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()}
    assert dict(rows(page, "#inputs")) == hashes
    assert [row[2] for row in rows(page, "#material") if row[4] == "cyclic.K"] == ["1200.6", "1131.6"]
    assert dict(rows(page, "#options")).items() >= {"--kt": "2.123456", "--once": "yes"}.items()
    assert "no plots, as matplotlib is not installed" in page.inner_text("#plots")
    assert "fatigue-cli[plot]" in page.inner_text("#plots") and page.locator("img").count() == 0


def test_users_text_stays_text(report, write):
    life = "{sigma_f: 1118, b: -0.11, epsilon_f: 0.338, c: -0.48}"
    write(
        "c.yaml",
        f'format: 1\nname: "{MARKUP}"\nnotes: "{MARKUP}"\nunits: MPa\nE: 2.0e+5\nstrain_life: {life}'
        "\nquality: estimated",  # for a warning that names the card
    )
    step = f'{{name: "{MARKUP}", amplitude: 0.004, cycles: 5}}'
    write("a&lt;$b$.yaml", f"format: 1\ninput: strain\nblock:\n  - {step}\n")
    page, _ = report("block -m c.yaml 'a&lt;$b$.yaml'")
    assert page.title() == "Life under a&lt;$b$.yaml"
    assert page.locator("script, img:not(figure > img)").count() == 0
    for part in ("#warnings", "#results", "#material", "#explanation"):
        assert MARKUP in page.inner_text(part)


def test_a_batch_ranks_every_history(report, write):
    sizes = {f"{at:02}.csv": 0.002 + 0.0001 * (7 * at % 30) for at in range(30)}
    for name, size in sizes.items():
        write(name, f"strain\n{size}\n{-size}\n")
    write("bad.csv", "strain\n0.001\n<b>\n")
    page, _ = report("life -m a36 '*.csv'")
    *ranked, (error,) = rows(page, "#results")
    assert [row[0] for row in ranked] == sorted(sizes, key=sizes.get, reverse=True)
    shortest = reference.strain_life(200000, 1118, -0.11, 0.338, -0.48, 0.0049) / 2
    assert float(ranked[0][-1].replace(",", "")) == pytest.approx(shortest, rel=1e-3)
    assert "bad.csv, line 3" in error and "<b>" in error
    assert f"Life under {ranked[0][0]}" in page.inner_text("#plots")


def test_a_batch_with_no_good_file(fatigue, tmp_path):
    assert fatigue("life -m a36 one.csv two.csv --report r.html").code == 3
    assert "No file could be read" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_from_python_the_options_are_those_that_the_result_remembers(tmp_path, without_matplotlib):
    result = fc.history_life([200, -90], fc.load_material("a36"), input="stress", kt=2.75, once=True)
    fc.save_report(result, tmp_path / "r.html")
    text = html.unescape(re.sub("<[^>]+>", "", (tmp_path / "r.html").read_text(encoding="utf-8")))
    for expected in ("--kt2.75", "--onceyes", "not read from any file", "ASTM A36 hot-rolled strip"):
        assert expected in text


def test_from_python_a_weld_lists_its_own_method(tmp_path, without_matplotlib):
    fc.save_report(fc.amplitude_life(fc.load_material("iiw-90"), stress_amplitude=45), tmp_path / "r.html")
    text = re.sub("<[^>]+>", "", (tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "--methodstress-life" in text and "--mean-modelnone" in text


def test_a_report_is_refused_before_the_input_is_read(fatigue):
    assert "r.pdf: end the name with .html" in fatigue.error("life -m a36 no.csv --report r.pdf")


def test_a_report_opens_with_who_what_and_when(report, fatigue, without_matplotlib):
    given = "life -m a36 --strain-amplitude 0.4%"
    page, _ = report(given, "--title 'Arm <1>' --part A-7 --author 'Stress office' --date 2030-01-02")
    assert page.inner_text("h1") == "Arm <1>"
    facts = dict(zip(*(page.locator(f"header {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))
    assert facts.items() >= {"Part": "A-7", "Author": "Stress office", "Date": "2030-01-02"}.items()
    assert "Morrow:" in page.inner_text("#results") and "Stress office" in page.inner_text("#approval")
    assert "Give --report" in fatigue.error(given, "--author me")


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ("", "open", "The life is 0.4767 hours (17,160 repeats). No required life was given."),
        ("--min-life 1h", "missed", "Nothing is added for scatter, so about half of such parts may fail"),
        ("--min-life 1h --block-length 2km", "missed", "The life is 0.4767 hours (34,320 km, 17,160"),
        ("--min-life 1 --kt 2", "met", "below before relying on this."),
        ("--min-life 5e6", "missed", "the life is 290 times too short."),
        ("--min-life 1000", "met", "The required life of 1,000 repeats is met, 17 times over."),
        (
            "--block-length 2km --min-life 1e6km",
            "missed",
            "34,320 km (0.4767 hours, 17,160 repeats). The required life of 1,000,000 km is NOT met: the "
            "life is 29 times too short.",
        ),
        (
            "--target-life 8h",
            "missed",
            "8 h is NOT met: the life is 17 times too short. The loads would have to fall to",
        ),
        ("--min-life 1e4 --scale 1 --scale 2", "missed", "The shortest life, for scale 2, is"),
        ("--min-life 1 --scale 900", "missed", "The part fails at once"),
        ("--min-life 1 --endurance-cycles 10", "met", "The life is infinite"),
    ],
)
def test_the_verdict_gives_the_life_the_requirement_and_the_outcome(
    fatigue, write, without_matplotlib, options, kind, words
):
    """Man-Ten lasts 17,161 repeats of ±500 MPa by Neuber's rule."""
    fatigue("life -m man-ten --rate 20 --report r.html", write("h.csv", "stress\n500\n-500\n"), options)
    with open("r.html", encoding="utf-8") as file:
        found_kind, text = re.search('id="verdict" class="(.*?)">(.*?)</p>', file.read()).groups()
    assert found_kind == kind and words in text


def test_a_weld_s_verdict_gives_its_own_survival(tmp_path, without_matplotlib):
    fc.save_report(fc.amplitude_life(fc.load_material("ec3-71"), stress_amplitude=45), tmp_path / "r.html")
    (text,) = re.findall('id="verdict".*', (tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "% of parts" in text and "half of such parts" not in text


def test_a_long_schedule_is_listed_in_full_after_the_results(report, write, without_matplotlib):
    write("h.csv", "gauge (um/m)\n1000\n-500\n")
    write("s.csv", "history,repeats,scale\n" + "".join(f"h.csv,{at},2\n" for at in range(1, 31)))
    page, _ = report("block -m man-ten s.csv --title '</style><script>\"'")
    assert page.locator("h2").all_inner_texts()[-2:] == ["Approval", "Appendix"]
    assert [row[4:6] for row in rows(page, "#appendix")] == [["2", str(at)] for at in range(1, 31)]
    assert "-1,000 to 2,000 µε" in page.inner_text("#loads") and page.locator("script").count() == 0


def test_a_rosette_s_loads_are_not_the_strains_on_its_plane(report, root, without_matplotlib):
    rosette = root / "sample_histories" / "multiaxial" / "rosette.csv"
    page, _ = report("life -m man-ten --rosette rectangular --end 2", rosette)
    assert "Extremes" not in page.inner_text("#loads")


def test_reduced_records_are_titled_as_a_whole(report, root, without_matplotlib):
    page, _ = report("reduce --area 28.27", root / "sample_tests" / "records" / "s01.csv")
    assert page.title() == "Lives and loops from test records"
