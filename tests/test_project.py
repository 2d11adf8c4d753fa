"""The files around the package agree with it, and the examples in the manual run."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import mtkit as mt

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


SPELLINGS = {"center", "labeled_distance", "plot_center"}


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path):
    script = tmp_path / "examples.py"
    script.write_text("\n".join(examples(page)), "utf-8")
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == ["index.md"]


def test_the_reference_has_every_public_name():
    listed = re.findall(r"\.\. auto\w+:: mtkit\.(\w+)", (ROOT / "docs/api.md").read_text("utf-8"))
    assert set(listed) == {*dir(mt)} - {"__version__"} - SPELLINGS | {"selfcheck"}


def test_the_conda_environment_has_what_the_package_and_its_tutorials_need():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    groups = project["optional-dependencies"]
    needs = (
        need for name in ("lab", "sklearn", "pot", "netcdf", "tutorials") for need in groups[name]
    )
    extras = [need.lower() for need in needs if not need.startswith("mtkit")]
    wanted = [
        f"python{project['requires-python']}",
        *(need.partition(";")[0] for need in project["dependencies"]),
        *extras,
        "pip",
        "-e .",
    ]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert sorted(conda + pip["pip"]) == sorted(wanted)


def test_the_numbers_in_the_readme_are_what_its_examples_print(capsys):
    example = "".join(examples(PAGES[0]))
    exec(re.sub(r"^mt\.plot.*", "", example, flags=re.MULTILINE), {})
    printed, claims = capsys.readouterr().out, re.findall(r"# → (.*)", example)
    assert len(claims) == 4 and [claim for claim in claims if claim not in printed] == []
