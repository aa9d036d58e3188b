"""The names under which arrays are stored, so that any name survives ParaView's writers.

VTK's XML writers put an array's name into the file as it is, and its CSV writer too. A file with
`rock_p_Sand & gravel` in it cannot be read again, and a brace aborts ParaView 6's legacy writer. So
such characters are stored as words in brackets: `rock_p_Sand [and] gravel`. `Dataset` and `Table`
translate, and filters see only true names.
"""

from __future__ import annotations

import re

_CONTROLS = map(chr, [*range(0x20), 0xFFFE, 0xFFFF])
_WORDS = {
    **{character: f"x{ord(character):02x}" for character in _CONTROLS},
    **{"&": "and", "<": "lt", ">": "gt", '"': "quote", "\t": "tab", "\n": "newline"},
    **{"{": "open", "}": "close"},
    "[": "bracket",  # only where a name itself holds one of these words, so that no two collide
}
_CHARACTERS = {word: character for character, word in _WORDS.items()}
_ANY_WORD = "|".join(_CHARACTERS)
_UNSAFE = re.compile(rf'[&<>"{{}}\x00-\x1f\ufffe\uffff]|\[(?=(?:{_ANY_WORD})\])')
_SPELLED = re.compile(rf"\[({_ANY_WORD})\]")


def stored_name(name: str) -> str:
    """Return the name that ParaView and PyVista know an array by. Most names are their own."""
    return _UNSAFE.sub(lambda match: f"[{_WORDS[match[0]]}]", name)


def true_name(stored: str) -> str:
    """Return the name that `stored_name` was given."""
    return _SPELLED.sub(lambda match: _CHARACTERS[match[1]], stored)
