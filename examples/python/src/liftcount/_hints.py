"""Hints at slips that lie in how a text was written in Python, and that the library's reader cannot know of."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import InputError

# What Python makes of the backslash in \forall, \bigwedge, \vee, \rightarrow, \neg or \to, outside a raw string.
_ESCAPE = re.compile(r"[\a\x08\f\v]|\r(?=ight)|\n(?=eg\b|eq?\b)|\t(?=op?\b)")

PATH_HINT = "this text looks like a file's name, and Model.read(path) reads a file"


def is_path(text: str | bytes) -> bool:
    line = text if isinstance(text, str) else text.decode(errors="replace")
    return "\n" not in line and (line.endswith((".wfomcs", ".mln")) or os.path.isfile(line))


@contextmanager
def hinting(*texts: str | bytes, may_be_path: bool = False) -> Iterator[None]:
    """Adds a hint to an InputError, if one of the texts shows a slip."""
    try:
        yield
    except InputError as error:
        for text in texts:
            if may_be_path and is_path(text):
                error.args = (f"{error}\n{PATH_HINT}",)
                break
            if isinstance(text, str) and (escape := _ESCAPE.search(text)):
                hint = f'Python has read a backslash and a letter as the character {escape[0]!r}; write r"..."'
                error.args = (f"{error}\n{hint}",)
                break
        raise
