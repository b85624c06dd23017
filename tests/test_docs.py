"""The manual points only at things that exist, and its examples run."""

import re
from pathlib import Path

import pytest

import mockpit.kit
from mockpit.kit import LocalExchange

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [
    (page.name, source)
    for page in PAGES
    for source in re.findall("```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    if "from mockpit.kit import" in source
]


def anchors(page):
    headings = re.findall("^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_tests_exist(page):
    text = page.read_text(encoding="utf-8")
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    for path, name in re.findall(r"`(tests/[\w/]+\.py)::(\w+)`", text):
        assert f"def {name}(" in (ROOT / path).read_text(encoding="utf-8"), f"{path}::{name}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize(("page", "source"), EXAMPLES, ids=[page for page, _ in EXAMPLES])
def test_an_example_on_the_kit_runs(page, source):
    names = {}
    exec(compile(source, page, "exec"), names)
    for example in [value for name, value in names.items() if name.startswith("test_")]:
        with LocalExchange() as exchange:
            example(exchange)


def test_the_manual_names_every_public_member_of_the_kit():
    text = (ROOT / "docs" / "testing.md").read_text(encoding="utf-8")
    named = {word for code in re.findall("`([^`\n]+)`", text) for word in re.findall(r"\w+", code)}
    with LocalExchange() as exchange:
        things = [exchange, exchange.control, exchange.fix("ABCD01"), exchange.sqf("MM01A")]
        things += [exchange.otto("WXYZ02"), exchange.quo("MM02Q")]
        things += [exchange.top_of_market("FEED01"), exchange.trade_feed("FEED01")]
    members = {name for each in [mockpit.kit, *things] for name in dir(each) if name[0] != "_"}
    assert members - named == set()
