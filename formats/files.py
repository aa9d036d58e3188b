"""Opening files, and decoding their text."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Callable

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.formats import code_pages

BLOCK = 1 << 21  # bytes that are decoded and split at a time
FIRST_BLOCK = 1 << 19  # a file no larger than this is not worth loading a faster parser for
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\udc80-\udcff]+")
Decoder = Callable[[bytes, bool], str]  # of some bytes, and whether they are the last


@contextmanager
def opened(path: str | Path) -> Iterator[BinaryIO]:
    """Open a file to read its bytes."""
    if not str(path):
        raise InputError("Choose a file to read.")
    if not Path(path).expanduser().is_file():
        raise InputError(f"There is no file {path}. If it has moved, choose it again.")
    try:
        with Path(path).expanduser().open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def read_bytes(path: str | Path, most: int = -1) -> bytes:
    """Return a file's content, or the start of it."""
    with opened(path) as file:
        return file.read(most)


def decode(content: bytes, label: str, encoding: str = "") -> str:
    """Return the text of a file with plain line ends, working out its encoding if none is given."""
    return "".join(text_blocks(io.BytesIO(content), label, encoding))


def text_blocks(file: BinaryIO, label: str, encoding: str = "") -> Iterator[str]:
    """Yield what `decode` returns, in blocks of whole lines."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    encoding = encoding or _marked_encoding(file.read(200))
    decoder = _decoder(encoding) if encoding else _unmarked_decoder(file, label)
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    rest = ""
    for index, content in enumerate(_blocks(file)):
        is_last = file.tell() >= size
        try:
            text = rest + line_ends.decode(decoder(content, is_last), is_last)
        except UnicodeError as error:
            raise InputError(
                f"{label} is not {encoding} text ({error}). Change Encoding."
            ) from None
        if "\0" in text:
            raise InputError(
                f"{label} has a zero byte in row {_row_of_zero(file, encoding)}: it is damaged, "
                "or is neither text nor a workbook. Export it as CSV."
            )
        text = text if index else text.lstrip("\ufeff")
        end = len(text) if is_last else text.rfind("\n") + 1
        text, rest = text[:end], text[end:]
        feedback.progress(file.tell() / size)
        yield text.rstrip("\x1a")


def _blocks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    size = FIRST_BLOCK
    while content := file.read(size):
        yield content + file.readline()
        size = BLOCK


def _row_of_zero(file: BinaryIO, encoding: str) -> int:
    file.seek(0)
    before = file.read().decode(encoding or "latin-1", "replace").partition("\0")[0]
    return len(re.findall(r"\r\n?|\n", before)) + 1


def _marked_encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4 and 0 not in start[1 - offset :: 2]:
            return encoding
    return ""


def _decoder(encoding: str, errors: str = "strict") -> Decoder:
    try:
        b" ".decode(encoding, "ignore")  # refuses codecs that are not for text, too
        return codecs.getincrementaldecoder(encoding)(errors).decode
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None


def _unmarked_decoder(file: BinaryIO, label: str) -> Decoder:
    words: dict[bytes, None] = {}
    for content in _blocks(file):
        if not (content.isascii() or b"\0" in content or _is_utf8(content)):
            words.update(dict.fromkeys(code_pages.words_in(content)))
    legacy = [word for word in words if not _is_utf8(word)]
    if not legacy:
        return _utf8_or_western
    sample = b" ".join(legacy[:2000])
    if code_pages.is_certainly_western(sample):
        feedback.note(
            f"{label}: text that is not UTF-8 was read as Windows-1252. Encoding changes that."
        )
        return _utf8_or_western
    is_mostly_utf8 = len(legacy) < len(words) / 4
    page = code_pages.WESTERN if is_mostly_utf8 else code_pages.likeliest_code_page(sample)
    feedback.warn(
        f"{label} does not say how its text is encoded, and was read as {page}, which gives "
        f"'{legacy[0].decode(page, 'replace')}'. If names look wrong, set Encoding."
    )
    return _utf8_or_western if page == code_pages.WESTERN else _decoder(page, "replace")


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeError:
        return False
    return True


def _utf8_or_western(content: bytes, is_last: bool) -> str:
    """Decode text in which rows from a Windows program may have been pasted among others."""
    if content.isascii() or content.decode(errors="ignore").isascii():
        return content.decode("ascii" if content.isascii() else code_pages.WESTERN, "replace")
    if _is_utf8(content):
        return content.decode()
    return _UNDECODED.sub(
        lambda run: run[0].encode(errors="surrogateescape").decode(code_pages.WESTERN, "replace"),
        content.decode(errors="surrogateescape"),
    )
