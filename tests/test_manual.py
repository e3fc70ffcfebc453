"""The manual against the code: its links, its lists of names, and the examples outside doctests."""

import itertools
import math
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Generator
from pathlib import Path

import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott._cli.main import main
from sympy_helfgott._engine.request.options import ScanOptions

ROOT = Path(__file__).resolve().parents[1]
DOCS, PACKAGE, README = ROOT / "docs", ROOT / "sympy_helfgott", ROOT / "README.md"
PAGES = [README, *sorted(DOCS.glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```", "", text(page), flags=re.DOTALL | re.MULTILINE)


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [target for target in targets if "://" not in target]


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def code_words(page):
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]*)`", prose(page)))))


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert [link for link in links(page) if not leads_somewhere(page, link)] == []


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} - set(links(README)) == set()


def test_the_interface_page_names_all_that_is_public():
    pytest.importorskip("numpy")
    sources = " ".join(map(text, PACKAGE.rglob("*.py")))
    variables = re.findall(r'"(SYMPY_HELFGOTT_\w+)"', sources)
    fields = [*sh.MertensScan._fields, *sh.Plan._fields]
    names = {*sh.__all__, *sh.arrays.__all__, *ScanOptions.__annotations__, *variables, *fields}
    assert names - code_words(DOCS / "interface.md") == set()


def test_the_other_public_modules_are_listed_in_full():
    assert set(sh.paper.__all__) - code_words(DOCS / "algorithm.md") == set()
    assert set(sh.ntheory.__all__) - set(text(DOCS / "functions.md").split()) == set()


def test_the_command_line_page_names_every_command_and_flag(capsys):
    def help_of(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    listing = help_of().partition("commands:\n")[2].partition("\n\n")[0]
    commands = [line.split()[0] for line in listing.splitlines()]
    flags = re.findall(r"(?<![\w-])--[a-z-]+", help_of() + "".join(map(help_of, commands)))
    assert {"resume", "--min-gap"} < {*commands, *flags}
    assert {*commands, *flags} - code_words(DOCS / "cli.md") == {"--its-own-option"}


def test_the_architecture_page_names_every_folder():
    sources = [path for end in ("py", "cpp", "hpp") for path in PACKAGE.rglob(f"*.{end}")]
    named = set(re.findall(r"(\w+)/", prose(DOCS / "architecture.md")))
    assert {path.parent.name for path in sources} - named == set()


@pytest.mark.parametrize("name", ["architecture.md", "algorithm.md", "counting.md"])
def test_the_files_that_a_page_names_exist(name):
    folders = PACKAGE, ROOT / "tests", ROOT / "tools", DOCS
    paths = [path.as_posix() for folder in folders for path in folder.rglob("*.*")]
    named = re.findall(r"[\w/]+\.(?:pyi?|[ch]pp)\b", prose(DOCS / name))
    assert named
    assert [file for file in named if not any(path.endswith(f"/{file}") for path in paths)] == []


LOOPS = re.findall(r"^\| `(.*)` \| `(.*)` \|$", text(DOCS / "recipes.md"), re.MULTILINE)


@pytest.mark.parametrize(("loop", "call"), LOOPS, ids=[call for _, call in LOOPS])
def test_each_call_replaces_its_loop(loop, call):
    # a is prime, and b parts the twins 1301 and 1303, so that a wrong end shows.
    values = {"a": 1009, "b": 1303, "x": 1303, "q": 10, "r": 3, "y": 13, "g": 12}
    tools = {**vars(itertools), "Counter": Counter, "prod": math.prod}
    expected = eval(loop, {**vars(sympy), **tools, **values})
    answer = eval(call, {**vars(sh), **values})
    assert expected
    assert (list(answer) if isinstance(answer, Generator) else answer) == expected


def test_the_table_of_loops_is_read_in_full():
    assert len(LOOPS) == text(DOCS / "recipes.md").count("\n| `") > 0


def test_the_readme_shows_the_program_that_is_measured(tmp_path):
    program = ROOT / "tests" / "benchmarks" / "semiprimes.py"
    command = [sys.executable, "-m", "sympy_helfgott", "run", program]
    output = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert output == "12800\n"  # PARI: sum(n = 10^12, 10^12 + 10^5 - 1, bigomega(n) == 2)
    assert f"```python\n{text(program)}```" in text(README)
    assert f"run semiprimes.py\n{output}" in text(README)
