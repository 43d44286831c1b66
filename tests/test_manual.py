"""The examples in the README and the manual work as they are printed."""

import re

import pytest

import maxband

from support.decks import DECKS, ROOT, save

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(*languages):
    return [
        pytest.param(code, id=f"{page.stem}-{language}")
        for page in PAGES
        for language, code in re.findall(
            r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
        )
        if language in languages
    ]


@pytest.mark.parametrize("text", blocks("yaml", "csv", "cards"))
def test_each_deck_solves_without_a_warning(text, tmp_path):
    deck = maxband.load(save(text, tmp_path / "deck"))
    assert (deck.warnings, maxband.solve(deck).status) == ((), "optimal")


@pytest.mark.parametrize("code", blocks("python"))
def test_each_program_runs_and_its_assertions_hold(code, monkeypatch):
    assert "assert " in code
    monkeypatch.chdir(ROOT)
    exec(code, {})


def test_the_readme_shows_real_output(run):
    shown = re.search(r"```text\n(.*?)```", PAGES[0].read_text("utf-8"), re.S)[1]
    assert shown in run("solve", DECKS / "elm-street.yaml").stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8")
        headings = [
            re.sub(r"[^\w -]", "", h).lower().replace(" ", "-")
            for h in re.findall(r"^#+ (.*)", text, re.M)
        ]
        assert not anchor or anchor in headings
