"""What the installed wheel holds, and what it needs."""

import re
import subprocess
from importlib import metadata
from pathlib import Path

import liftcount

ROOT = Path(__file__).parents[3]


def test_the_version_is_the_librarys():
    assert liftcount.__version__ == metadata.version("liftcount")
    assert f"project(liftcount VERSION {liftcount.__version__} " in (ROOT / "CMakeLists.txt").read_text()


def test_the_wheel_has_a_readme_and_the_licences():
    assert "import liftcount" in metadata.metadata("liftcount")["Description"]
    licences = {file.name: file.read_text() for file in metadata.files("liftcount") if "licenses" in file.parts}
    assert licences["LICENSE"] == (ROOT / "LICENSE").read_text()
    assert "Redistributions in binary form" in licences["LICENSE.nanobind"]
    assert "Permission is hereby granted" in licences["LICENSE.robin-map"]


def test_the_module_needs_no_libfmt():
    needed = set(re.findall(r"lib\w+", subprocess.check_output(["ldd", liftcount._core.__file__], text=True)))
    assert "libc" in needed and "libfmt" not in needed
