"""Writes the licences of the installed nanobind, and of the robin-map in it, to the folder that is the argument."""

import sys
from importlib.metadata import files
from pathlib import Path


def text_of(name: str) -> str:
    """The text of nanobind's one file of this name."""
    (file,) = (file for file in files("nanobind") or () if file.name == name)
    return file.read_text()


folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
(folder / "LICENSE.nanobind").write_text(text_of("LICENSE"), encoding="utf-8")
# robin-map comes without a licence file. The comment that opens its header has the whole text.
comment, end, _ = text_of("robin_map.h").partition("*/")
(folder / "LICENSE.robin-map").write_text(f"{comment}{end}\n", encoding="utf-8")
