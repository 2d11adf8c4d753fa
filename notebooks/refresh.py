"""Run notebooks, and save them with small outputs that show without a kernel.

``python notebooks/refresh.py`` refreshes the tutorials; give paths to refresh other notebooks.
"""

import argparse
import base64
import io
import os
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image
from scipy.spatial import KDTree

TUTORIALS = sorted(Path(__file__).with_name("tutorials").glob("*.ipynb"))
WIDGET = "application/vnd.jupyter.widget-view+json"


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
        cell.outputs = list(filter(_is_lasting, cell.outputs))
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                # The copy that answers to the pointer is up to a megabyte.
                still = _with_palette(output.data["image/png"])
                output.data = {"image/png": still, "text/plain": output.data["text/plain"]}


def _is_lasting(output: NotebookNode) -> bool:
    """Return whether an output is neither progress nor a widget, which needs its kernel."""
    if output.output_type == "stream":
        return output.name == "stdout"
    return bool(output.data) and ("image/png" in output.data or WIDGET not in output.data)


def _with_palette(png: str) -> str:
    """Return a picture in few colours: greys and common ones for images, rare ones for marks."""
    full = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    shares = {Image.Quantize.MEDIANCUT: 24, Image.Quantize.MAXCOVERAGE: 160}
    parts = [full.quantize(count, method).getpalette() for method, count in shares.items()]
    palette = np.concatenate([np.repeat(range(0, 256, 15), 3), *parts]).reshape(-1, 3)
    indices = KDTree(palette).query(np.asarray(full))[1]
    image, file = Image.fromarray(indices.astype(np.uint8)), io.BytesIO()
    image.putpalette(palette.ravel().tolist())
    image.save(file, "png", optimize=True)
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
