"""Run the benchmarks, and print the tables of docs/performance.md."""

import argparse
import importlib
import platform

from . import published

PARTS = (
    "real",
    "exact",
    "noise",
    "explanations",
    "changes",
    "bounds",
    "bottleneck",
    "nesting",
    "totals",
    "builders",
    "matrices",
    "series",
    "tracks",
    "pictures",
    "display",
    "startup",
)


def main() -> None:
    """Run the parts that the arguments name."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--data", help="a folder with the public data of benchmarks/published.py")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    print(f"Python {platform.python_version()} on {platform.machine()} {platform.system()}\n")
    if arguments.data:
        published.main(arguments.data)
    for part in arguments.parts or PARTS:
        importlib.import_module(f".{part}", __package__).main()


if __name__ == "__main__":
    main()
