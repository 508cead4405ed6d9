"""The manual agrees with the code."""

import re

import pytest

import ffa_teach as ffa
from ffa_teach import checks, demos, plots, seat_choices
from tests.notebooks import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = [ffa, ffa.equilibrium, ffa.inference, ffa.extensions, seat_choices, plots, demos, checks]


def text(path):
    return (ROOT / path).read_text(encoding="utf-8")


@pytest.mark.parametrize("module", PUBLIC, ids=lambda module: module.__name__)
def test_every_public_name_is_on_the_api_page(module):
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`(.+?)`", text("docs/api.md")))))
    assert set(module.__all__) <= documented


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)", text(page)):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.+)", text(path).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_ci_runs_the_readmes_test_lines():
    unix, windows = re.findall(r"^py.*pytest.*", text("README.md"), re.MULTILINE)
    assert unix in text(".ci/run")
    assert unix in text(".github/workflows/tests.yml")
    assert windows in text(".github/workflows/tests.yml")


def test_the_readmes_example_gives_its_numbers():
    code = re.search(r"```python\n(.*?)```", text("README.md"), re.DOTALL)[1]
    *setup, mu, many = code.strip().split("\n")
    exec("\n".join(setup), names := {})
    assert f"# {eval(mu, names):.4f} eV" in mu
    result = eval(many, names)
    assert f"# {result.mean_time:.0f} ± {result.time_error:.0f} steps" in many
