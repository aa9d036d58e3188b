"""Opening files, and decoding their text."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1256"]
_UNDECODED = re.compile("[\udc80-\udcff]+")


def read_bytes(path: str | Path, most: int = -1) -> bytes:
    """Return a file's content, or the start of it."""
    if not str(path):
        raise InputError("Choose a file to read.")
    if not Path(path).expanduser().is_file():
        raise InputError(f"There is no file {path}. If it has moved, choose it again.")
    try:
        with Path(path).expanduser().open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def decode(content: bytes, label: str, encoding: str = "") -> str:
    """Return the text of a file with plain line ends, working out its encoding if none is given."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _decode_unmarked(content, label)
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        raise InputError(f"{label} is not {encoding} text ({error}). Change Encoding.") from None
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{label} has a zero byte in row {row}: it is damaged, or is neither text nor a "
            "workbook. Export it as CSV."
        )
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4 and 0 not in start[1 - offset :: 2]:
            return encoding
    return ""


def _decode_unmarked(content: bytes, label: str) -> str:
    text = content.decode("utf-8", errors="surrogateescape")
    if text.isascii() or b"\0" in content or not _UNDECODED.search(text):
        return text
    # Western accents stand alone or in pairs among plain letters; other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", content)
    undecoded = sum(map(len, _UNDECODED.findall(text)))
    mostly_utf8 = undecoded < sum(map(len, runs)) / 4
    if not mostly_utf8 and max(map(len, runs)) > 2:
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", content)))
        if guess := from_bytes(words, cp_isolation=_OTHER_CODE_PAGES).best():
            feedback.warn(
                f"{label} does not say how its text is encoded, and was read as {guess.encoding}. "
                "If names look wrong, set Encoding."
            )
            return content.decode(guess.encoding, errors="replace")
    report = feedback.note if max(map(len, runs)) <= 2 else feedback.warn
    report(f"{label}: text that is not UTF-8 was read as Windows-1252. Encoding changes that.")
    return _UNDECODED.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text
    )
