"""Run notebooks, and save them with small outputs that show without a kernel.

``python notebooks/refresh.py`` refreshes the tutorials; give paths to refresh other notebooks.
"""

import argparse
import base64
import io
import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

TUTORIALS = sorted(Path(__file__).with_name("tutorials").glob("*.ipynb"))


def run(path: Path) -> NotebookNode:
    """Return a notebook, run from top to bottom in its folder. An error or a warning stops it."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    )
    # With another backend, figures would not reach the notebook.
    client.execute(env=os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"})
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr" and "Warning" in output.text:
                raise RuntimeError(f"{path.name} warns: {output.text}")
    return notebook


def tidy(notebook: NotebookNode) -> None:
    """Drop progress bars and what differs between machines, and keep one form of each picture."""
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                # A widget whose kernel is gone would show an error in place of its picture.
                still = _with_palette(output.data["image/png"])
                output.data = {"image/png": still, "text/plain": output.data["text/plain"]}


def _with_palette(png: str) -> str:
    image, file = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(file, "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def main() -> None:
    """Refresh the notebooks that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=TUTORIALS)
    for path in parser.parse_args().paths:
        if not path.is_file():
            parser.error(f"there is no notebook {path}")
        notebook = run(path)
        tidy(notebook)
        nbformat.write(notebook, path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
