"""The JavaScript's own tests, and the text that `script` joins its modules into."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from mtkit.notebook.page.view import script


def node(*arguments, text=""):
    if (program := shutil.which("node")) is None:
        is_ci = os.environ.get("CI", "").lower() in ("true", "1")
        (pytest.fail if is_ci else pytest.skip)("no node on PATH")
    ran = subprocess.run([program, *arguments], input=text, capture_output=True, encoding="utf-8")
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("js/*.test.js")), ids=lambda p: p.name
)
def test_the_modules(path):
    assert "\nok 1 " in node("--test-reporter=tap", path)


@pytest.mark.parametrize(("entry", "kind"), [("live.js", "module"), ("still.js", "commonjs")])
def test_joined_modules_share_no_name_and_can_stand_in_a_page(entry, kind):
    text = script(entry)
    # Strict code refuses a name that is declared twice.
    node(f"--input-type={kind}", "--check", text=text)
    node("--input-type=module", "--check", text=text)
    assert not any(part in text for part in ("\nimport ", "</script", "<!--"))


def test_the_scripts_of_an_environment_in_the_clone_are_not_taken_for_modules(tmp_path):
    shutil.copy(Path(__file__).parents[2] / "package.json", tmp_path)
    (tmp_path / ".venv").mkdir()
    (path := tmp_path / ".venv" / "yarn.js").write_text("console.log(typeof require)")
    assert node(path) == "function\n"  # JupyterLab runs such a script when it starts
