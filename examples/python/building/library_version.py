"""Gives scikit-build-core the package's version, which is that of the library."""

import re
from pathlib import Path


def dynamic_metadata(_settings: object, _project: object) -> dict[str, str]:
    """A source distribution has the library in a folder of its own, and a clone has it two folders up."""
    library = Path("library") if Path("library").exists() else Path("../..")
    (version,) = re.findall(r"project\(liftcount VERSION ([0-9.]+)", (library / "CMakeLists.txt").read_text("utf-8"))
    return {"version": version}
