#!/usr/bin/env python3
"""Set up an environment for mtkit, and run something in it. Only Python 3.11 or later is needed.

  python run.py demo         compare a photograph with its JPEG, and save a picture in this folder
  python run.py lab          open the first tutorial in JupyterLab
  python run.py test         run the tests
  python run.py lint         run ruff, mypy, the check of the layers, and Biome on the JavaScript
  python run.py docs         build the manual into site/
  python run.py benchmarks   measure everything in docs/performance.md

Further arguments go to the program that is run. The environment is .venv beside this file, or
the folder that MTKIT_VENV names.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("MTKIT_VENV", ROOT / ".venv")).resolve()
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")

# For each command: the extras that it needs, and the modules that it runs.
COMMANDS = {
    "demo": ("", ["mtkit demo"]),
    "lab": ("tutorials", ["jupyterlab --notebook-dir=notebooks"]),
    "test": ("test", ["pytest"]),
    "lint": ("dev", ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
    "docs": ("docs", ["sphinx -q -W --keep-going docs site"]),
    "benchmarks": ("test", ["benchmarks"]),
}
# Import Linter cannot be run as a module.
SCRIPTS = {"lint-imports": ["-c", "from importlinter.cli import lint_imports_command as c; c()"]}


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the environment's Python as if the environment were activated, and return its status."""
    path = os.pathsep.join([str(BIN), os.environ.get("PATH", "")])
    command = [shutil.which("python", path=str(BIN)) or str(BIN / "python"), *arguments]
    with subprocess.Popen(command, cwd=folder, env=os.environ | {"PATH": path}) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # the child got it too, and decides whether to stop
                continue


def install(extras: str) -> None:
    """Create the environment and install mtkit, unless that is done for this pyproject.toml."""
    stamp = VENV / f"mtkit-{extras.replace(',', '-')}.stamp"
    wanted = f"{ROOT}\n".encode() + (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing into {VENV}. The first time, this takes a minute or two.", file=sys.stderr)
    if not shutil.which("pip", path=str(BIN)):
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Cannot create {VENV}: {error}\nOn Debian or Ubuntu, install python3-venv.")
    project = f".[{extras}]" if extras else "."
    flags = ["--quiet", "--disable-pip-version-check"]
    if not sys.dont_write_bytecode:  # it is then made on import, and most modules never need it
        flags.append("--no-compile")
    if python("-m", "pip", "install", *flags, "-e", project):
        sys.exit("The installation failed. Mend what pip reports above, and run this again.")
    stamp.write_bytes(wanted)


def fetch_browser() -> None:
    """Download Chromium for the browser tests, unless one is at hand."""
    probe = "from tests.browser.lab import find_browser; raise SystemExit(not find_browser())"
    if python("-c", probe) and python("-m", "playwright", "install", "chromium"):
        print("No Chromium could be installed for the browser tests.", file=sys.stderr)


def lint_javascript() -> int:
    """Run Biome, and return its status. Only CI insists on having Node.js for it."""
    if (npm := shutil.which("npm")) is None:
        print("The JavaScript was not linted; install Node.js and npm for that.", file=sys.stderr)
        return int(os.environ.get("CI") == "true")
    steps = ["install", "--no-audit", "--no-fund", "--silent"], ["run", "--silent", "lint"]
    return int(any(subprocess.call([npm, *step], cwd=ROOT) for step in steps))


def main() -> int:
    """Run the command that the arguments name."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"mtkit needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    name, *arguments = sys.argv[1:] or ["--help"]
    if name not in COMMANDS:
        print(__doc__)
        return 0 if name in ("-h", "--help") else 2
    extras, programs = COMMANDS[name]
    install(extras)
    if name == "test":
        fetch_browser()
        arguments = arguments or ["-n", "auto", "--maxprocesses", "4", "--dist", "loadgroup"]
    if name == "lab":
        arguments.append(str(ROOT / "notebooks" / "tutorials" / "01-quick-start.ipynb"))
    folder = Path.cwd() if name == "demo" else ROOT
    commands = [SCRIPTS.get(line, ["-m", *line.split()]) for line in programs]
    status = max(abs(python(*command, *arguments, folder=folder)) for command in commands)
    return max(status, lint_javascript()) if name == "lint" else status


if __name__ == "__main__":
    sys.exit(main())
