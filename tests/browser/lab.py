"""A real Jupyter server on loopback, with notebooks open in JupyterLab and Notebook 7."""

import ast
import contextlib
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
from jupyter_client import BlockingKernelClient
from playwright.sync_api import expect, sync_playwright

# Generous, for a loaded machine. Every wait ends as soon as its condition holds.
SECONDS = float(os.environ.get("MTKIT_BROWSER_SECONDS", 120))

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
FIREFOX_SETTINGS = {"browser.download.alwaysOpenPanel": False}  # it would take the keyboard
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
    "docmanager-extension/plugin": {"autosave": False},
}


def find_browser():
    """Return the browser that MTKIT_BROWSER names, or else a Chromium, or None."""
    setting = os.environ.get("MTKIT_BROWSER")
    names = [setting] if setting else ["chromium", "chromium-browser", "google-chrome", "chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    if found or setting:
        return found
    with sync_playwright() as playwright:
        return shutil.which(playwright.chromium.executable_path)


def wait_for(condition, what):
    deadline = time.monotonic() + SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what()}"
        time.sleep(0.1)
    return value


class Lab:
    def __init__(self, page, kernel, notebook, reopen):
        self.page, self.kernel, self.notebook = page, kernel, notebook
        self.reopen = reopen  # opens another notebook on the same server: reopen(name, app)

    def command(self, name, **arguments):
        script = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, arguments])

    def run(self, code, wait=True):
        """Type code into the last cell, run it as a user does, and return its output area."""
        cells = self.page.locator(".jp-Notebook .jp-CodeCell")
        cell = cells.nth(cells.count() - 1)
        cell.locator(".cm-content").click()
        cell.locator(".cm-content").fill(code)
        self.page.keyboard.press("Shift+Enter")
        prompt = r"\[\d+\]" if wait else r"\[(\d+|\*)\]"
        expect(cell.locator(".jp-InputPrompt")).to_contain_text(re.compile(prompt))
        return cell.locator(".jp-OutputArea")

    def value(self, expression):
        """Return the value in the kernel of an expression whose repr is a literal."""
        reply = self.kernel.execute(
            "",
            silent=True,
            user_expressions={"x": f"repr(({expression}))"},
            reply=True,
            timeout=SECONDS,
        )["content"]["user_expressions"]["x"]
        assert reply["status"] == "ok", reply
        return ast.literal_eval(ast.literal_eval(reply["data"]["text/plain"]))

    def until(self, expression):
        """Wait until an expression is true in the kernel."""
        wait_for(lambda: self.value(f"bool({expression})"), lambda: expression)

    def picture(self, output):
        """Return the SVG that a widget shows."""
        script = "svg => new XMLSerializer().serializeToString(svg)"
        return output.locator(".mtkit .mtkit-drawing").evaluate(script)

    @contextlib.contextmanager
    def redrawing(self, output, text=""):
        """Require that what is done in the block leads to a new picture, with some text in it."""
        before = self.picture(output)
        yield
        wait_for(
            lambda: before != (now := self.picture(output)) and text in now,
            lambda: f"a new picture with {text!r}; the widget says {output.inner_text()!r}",
        )

    def slide(self, slider, share):
        """Drag a slider's handle to a share of its length."""
        slider.locator(".noUi-handle").hover()
        box = slider.locator(".noUi-base").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        self.page.mouse.up()


def new_notebook(path):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell()]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


@contextlib.contextmanager
def open_lab(folder, program, scale=1):
    (folder / "work").mkdir()
    with _server(folder) as (origin, token), sync_playwright() as playwright:
        options = {"executable_path": program, "timeout": 1000 * SECONDS}
        if "firefox" in Path(program).name.lower():  # a stock Firefox, over WebDriver BiDi
            browser = playwright.firefox.launch(
                channel="moz-firefox", firefox_user_prefs=FIREFOX_SETTINGS, **options
            )
        else:
            browser = playwright.chromium.launch(args=CHROMIUM_FLAGS, **options)
        expect.set_options(timeout=1000 * SECONDS)

        @contextlib.contextmanager
        def reopen(name, app="lab", kernel=True):
            notebook = folder / "work" / name
            if not notebook.exists():
                new_notebook(notebook)
            size = {"width": 1500, "height": 1100}
            with browser.new_context(viewport=size, device_scale_factor=scale) as context:
                page = context.new_page()
                page.set_default_timeout(1000 * SECONDS)
                route = f"lab/workspaces/{notebook.stem}/tree" if app == "lab" else "notebooks"
                page.goto(f"{origin}/{route}/{name}?token={token}")
                with _client(page, folder) if kernel else contextlib.nullcontext() as client:
                    yield Lab(page, client, notebook, reopen)

        with contextlib.closing(browser), reopen("test.ipynb") as lab:
            yield lab


@contextlib.contextmanager
def _client(page, folder):
    """Yield a second connection to the kernel of the notebook on a page."""
    session = "window.jupyterapp?.shell.currentWidget?.sessionContext"
    page.wait_for_function(f"{session}?.session?.kernel?.connectionStatus == 'connected'")
    kernel_id = page.evaluate(f"{session}.session.kernel.id")
    client = BlockingKernelClient()
    client.load_connection_file(folder / "runtime" / f"kernel-{kernel_id}.json")
    client.start_channels(iopub=False, stdin=False, hb=False)
    try:
        client.kernel_info(reply=True, timeout=SECONDS)
        yield client
    finally:
        client.stop_channels()


@contextlib.contextmanager
def _server(folder):
    """Run Jupyter with settings of its own, on a port that the system picks."""
    for name, values in SETTINGS.items():
        path = folder / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    places = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    token = secrets.token_hex(16)
    environment = os.environ | {key: str(folder / name) for key, name in places.items()}
    environment["JUPYTER_TOKEN"] = token
    environment.pop("MPLBACKEND", None)
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--port=0"),
        "--ServerApp.allow_root=True",
        "--LabApp.expose_app_in_browser=True",
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    log = folder / "server.log"
    with log.open("w") as file:
        server = subprocess.Popen(
            command, cwd=folder / "work", env=environment, stdout=file, stderr=subprocess.STDOUT
        )

    def port():
        assert server.poll() is None, log.read_text()
        for path in (folder / "runtime").glob("jpserver-*.json"):
            with contextlib.suppress(json.JSONDecodeError):  # it is still being written
                return json.loads(path.read_text())["port"]

    try:
        yield f"http://127.0.0.1:{wait_for(port, log.read_text)}", token
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()
