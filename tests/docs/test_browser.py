"""The built site, in headless Chromium. MIFFLIN_SITE names a site that is already built."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import mifflin
from mifflin.claims import CLAIMS
from mifflin.problems import FUNCTION_2
from tests.docs.browser import DESKTOP, PHONE, THEMES, Visitor

ROOT = Path(__file__).parents[2]
SIDES = (".thesis", ".code")


@pytest.fixture(scope="module")
def site(browser, findings, tmp_path_factory):
    """The folder of the site. A build reuses the claims' results in `findings`.

    It asks for `browser` so that, if there is none, the tests are skipped before the slow build.
    """
    if built := os.environ.get("MIFFLIN_SITE"):
        assert Path(built, "index.html").is_file(), f"MIFFLIN_SITE={built} holds no site"
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("site")
    subprocess.run(
        [sys.executable, "-m", "tests.docs.build", folder, findings], cwd=ROOT, check=True
    )
    return folder


@pytest.fixture
def visitor(browser, site):
    visitor = Visitor(browser, site)
    yield visitor
    visitor.tab.close()
    assert visitor.problems == []


def test_no_page_has_an_error_a_broken_link_or_sideways_scrolling(browser, site):
    problems = Visitor(browser, site).inspect_every_page()
    assert not problems, "\n".join(problems)


MATHJAX = '<script src="_static/tex-chtml.js"></script>'
# Pairs of faulty HTML, and words that the report on it must contain.
FAULTS = [
    (MATHJAX + r'<p class="math">\(x^\)</p>', "math error"),
    (MATHJAX + r'<p class="math">\(\nosuchcommand\)</p>', "math error"),
    ('<p class="math">x^2</p>', "math error"),
    ("<script>nothing()</script>", "script error"),
    ('<img src="http://127.0.0.1:PORT/picture.png">', "outside request"),
    ('<img src="gone.png">', "console error"),
    ('<a href="gone.html">link</a>', "broken link"),
    ('<a href="#gone">link</a>', "broken link"),
    ('<p style="width: 400px">wide</p>', "scrolls sideways"),
    ('<p style="width: calc(200vw - 400px)">wide</p>', "scrolls sideways"),
    ("<style>@media (prefers-color-scheme: dark) {p {width: 2000px}}</style><p>a", "sideways"),
]


def test_the_inspection_finds_each_kind_of_fault(browser, site, tmp_path):
    shutil.copytree(site / "_static/mathjax", tmp_path / "_static")
    # Pages 0 and 1 have no fault. Page 0 comes first, so the faulty articles that load nothing are
    # inspected inside it: see `grouped_by_surroundings`.
    pages = {"0": '<a id="gone" href="#gone">link</a>', "1": MATHJAX + r'<p class="math">\(x\)</p>'}
    pages |= {f"{number}-faulty": markup for number, (markup, _) in enumerate(FAULTS, 2)}
    # The outside request is aimed at a port of our own, in case the browser should send it.
    with socket.create_server(("127.0.0.1", 0)) as server:
        for name, markup in pages.items():
            markup = markup.replace("PORT", str(server.getsockname()[1]))
            (tmp_path / f"{name}.html").write_text(f"<article>{markup}</article>")
        problems = Visitor(browser, tmp_path).inspect_every_page()
    for number, (markup, problem) in enumerate(FAULTS, 2):
        assert any(line.startswith(f"{number}-faulty") and problem in line for line in problems), (
            markup
        )
    assert all("faulty.html: " in line for line in problems)


def test_a_statement_stands_beside_its_code_or_above_it(visitor):
    tab = visitor.open("spec/step-4.html")

    def boxes_at(width):
        tab.set_viewport_size({"width": width, "height": 900})
        return [tab.locator(f".beside > {side}").first.bounding_box() for side in SIDES]

    statement, code = boxes_at(DESKTOP)
    assert statement["y"] == code["y"] and statement["x"] + statement["width"] <= code["x"]
    statement, code = boxes_at(PHONE)
    assert statement["y"] + statement["height"] <= code["y"]


def test_on_a_phone_a_table_of_text_is_stacked_and_a_table_of_numbers_scrolls(visitor):
    visitor.tab.set_viewport_size({"width": PHONE, "height": 900})
    table = visitor.open("spec/background.html").locator("#relation-to-other-methods .stacked")
    cells = table.locator("tbody tr").first.locator("td")
    boxes = [cell.bounding_box() for cell in cells.all()]
    assert len({box["x"] for box in boxes}) == 1
    assert len({box["y"] for box in boxes}) > 1
    assert cells.nth(1).inner_text().startswith("Resembles")

    row = visitor.open("spec/overview.html").locator("#a-run tbody tr").first
    row.locator("td").last.scroll_into_view_if_needed()
    for cell in (row.locator("td").first, row.locator("td").last):
        assert 0 <= cell.bounding_box()["x"] < PHONE


# The formulas whose next character is punctuation that has wrapped to the start of a line.
WRAPPED_PUNCTUATION = """() => [...document.querySelectorAll('span.math')].filter(formula => {
    const next = formula.nextSibling, range = document.createRange();
    if (!/^[.,;:)]/.test(next?.data ?? '')) return false;
    range.setStart(next, 0);
    range.setEnd(next, 1);
    return range.getBoundingClientRect().left < formula.getBoundingClientRect().left;
}).map(formula => formula.textContent)"""


def test_punctuation_stays_on_the_line_of_its_formula(visitor):
    tab = visitor.open("spec/floating-point.html")
    for width in (DESKTOP, PHONE, 360, 420):
        tab.set_viewport_size({"width": width, "height": 900})
        assert tab.evaluate(WRAPPED_PUNCTUATION) == []


def test_pictures_follow_the_theme(visitor):
    inks = set()
    for theme in THEMES:
        visitor.tab.emulate_media(color_scheme=theme)
        title = visitor.open("spec/step-2.html").locator(".plot text").first
        inks.add(title.evaluate("node => getComputedStyle(node).fill"))
    assert len(inks) == len(THEMES)


def test_search_finds_a_page(visitor):
    tab = visitor.open("search.html?q=stationary")
    tab.locator("#search-results a[href*='spec/convergence.html']").first.click()
    assert "Convergence" in tab.locator("article h1").inner_text()


def visible_claims(tab):
    return tab.locator(".claim:visible").evaluate_all("claims => claims.map(claim => claim.id)")


def test_the_filter_shows_just_the_matching_claims(visitor):
    tab = visitor.open("spec/audit.html")
    assert visible_claims(tab) == list(CLAIMS)
    for verdict, chapter, kind in (
        ("refuted", "", ""),
        ("refuted", "II", ""),
        ("refuted", "", "program"),
        ("", "I", ""),
        ("proved", "B", ""),
    ):
        for name, value in {"verdict": verdict, "chapter": chapter, "kind": kind}.items():
            tab.check(f"input[name={name}][value='{value}']")
        expected = [
            claim.id
            for claim in CLAIMS.values()
            if verdict in ("", claim.recorded)
            and chapter in ("", claim.section.chapter)
            and kind in ("", claim.kind)
        ]
        assert visible_claims(tab) == expected
        assert tab.inner_text(".filter output") == f"{len(expected)} of {len(CLAIMS)} claims"


def test_a_permanent_link_reaches_a_claim_that_the_filter_hides(visitor):
    visitor.open("spec/audit.html").check("input[name=verdict][value=proved]")
    tab = visitor.open("spec/audit.html#function2.minimizer")
    tab.locator(".claim:target").get_by_text("source of the evidence").click()
    assert "@claim(" in tab.inner_text(":target")


def test_the_errata_list_each_refuted_claim_once(visitor):
    listed = visitor.open("spec/errata.html").locator(".entry.refuted .claim-link")
    refuted = [claim.id for claim in CLAIMS.values() if claim.recorded == "refuted"]
    assert sorted(listed.all_text_contents()) == sorted(refuted)


def test_the_audit_opens_with_the_claims_of_the_thesis_gravest_first(visitor):
    rows = visitor.open("spec/audit.html").locator("article table").first.locator("tbody tr")
    ids = rows.locator(".claim-link").all_text_contents()
    assert sorted(ids) == sorted(claim.id for claim in CLAIMS.values() if claim.kind == "claim")
    assert ids[0] == "table.dfp-function3"
    assert "written proof" in rows.nth(ids.index("convergence.stationary")).inner_text()


def test_each_passage_has_a_claim_a_function_or_a_reason(visitor):
    assert (
        visitor.open("spec/thesis.html").inner_text(".tally").endswith("; 0 that nothing covers.")
    )


def test_the_walkthrough_replays_a_real_run(visitor):
    tab = visitor.open("spec/walkthrough.html")
    tab.select_option("select[name=run]", FUNCTION_2.name)
    run = list(mifflin.iterate(FUNCTION_2.fun, FUNCTION_2.x0, FUNCTION_2.step, maxiter=8))

    def shows(number):
        frame, iteration = tab.locator(".frame:visible"), run[number - 1]
        return (
            frame.locator("svg").count() == 3
            and f"{iteration.factors.D[0]:.4g}" in frame.locator(".factors").inner_text()
            and frame.locator(".branch b").inner_text() == iteration.branch
            and f"after {iteration.nfev} evaluations" in frame.locator(".move").inner_text()
            and tab.inner_text("output[name=position]") == f"Iteration {number} of {len(run)}"
        )

    tab.keyboard.press("ArrowLeft")
    assert shows(1)
    tab.click("button[name=next]")
    assert shows(2)
    for number in range(3, 9):
        tab.keyboard.press("ArrowRight")
        assert shows(number)
    tab.keyboard.press("ArrowRight")  # there is no later iteration
    assert shows(8)
    tab.click("button[name=back]")
    assert shows(7)
    tab.focus("input[name=iteration]")
    tab.keyboard.press("ArrowLeft")
    assert shows(6)


def test_the_saddle_shows_every_branch_of_step_4(visitor):
    tab = visitor.open("spec/walkthrough.html")
    tab.select_option("select[name=run]", "A saddle")
    branches = tab.locator(".run:visible .branch b").all_text_contents()
    assert branches[:2] == ["descend", "escape"] and branches[-1] == "refine"
