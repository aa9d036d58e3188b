"""Splitting and converting the text of large tables with Apache Arrow.

Arrays pass between Arrow and NumPy as bare buffers, since Arrow's converters import pandas.
"""

from __future__ import annotations

import mmap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.formats.spellings import PLAIN, Spellings, texts_of

_LEAST_MAPPED = 1 << 16  # bytes
_LONG_NUMBER = 14  # letters, which no name that looks like a decimal has
_IN_NUMBER = np.isin(np.arange(256), list(b"0123456789.+-eE"))
_OTHER_MARK = bytes.maketrans(b".,", b",.")


@dataclass(frozen=True, eq=False)
class _Decimals:
    """A block of long decimals as the numbers that they spell, in under half the memory."""

    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Any) -> _Decimals:
        return _Decimals(self.values[_to_numpy(rows, np.int64)])

    def spelled(self) -> Any:
        return _split("\0".join(repr(v) if v == v else "" for v in self.values.tolist()), "\0")


@dataclass(frozen=True, eq=False)
class Packed:
    """`Spellings` in Arrow's arrays, one for each block of the file."""

    chunks: list[Any]

    def __len__(self) -> int:
        return sum(map(len, self.chunks))

    def take(self, rows: Array) -> Packed:
        """Return some of the cells, which are to be in ascending order."""
        starts = np.cumsum([0, *map(len, self.chunks)])
        parts = np.split(rows, np.searchsorted(rows, starts[1:-1]))
        return Packed(
            [
                _compact(chunk.take(_from_numpy(part - start)))
                for chunk, part, start in zip(self.chunks, parts, starts)
                if len(part)
            ]
        )

    def distinct(self) -> tuple[list[str], Integers]:
        """Return the different texts in order, and which of them each cell has."""
        if not len(self):
            return [], np.empty(0, dtype=np.int32)
        coded = pc.dictionary_encode(pa.chunked_array([*map(_texts, self.chunks)])).chunks
        order = pc.sort_indices(coded[-1].dictionary)
        places = np.empty(len(order), dtype=np.int32)
        places[_to_numpy(order, np.int64)] = np.arange(len(order))
        which = np.concatenate([places[_to_numpy(each.indices, np.int32)] for each in coded])
        offsets, content = _parts(pc.take(coded[-1].dictionary, order))
        del coded, order, places
        apart = np.insert(_letters(content), offsets[1:-1], 0)
        return str(apart.data, "utf-8").split("\0"), which

    def plain(self, mark: str) -> Floats:
        """Return the numbers that have only a sign, this mark and an exponent; else NaN."""
        values, start = np.empty(len(self)), 0
        for chunk in self.chunks:
            is_read = isinstance(chunk, _Decimals) and mark == "."
            values[start : start + len(chunk)] = (
                chunk.values if is_read else _plain(_texts(chunk), mark)
            )
            start += len(chunk)
        return values

    def has_padded_integers(self) -> bool:
        """Whether any cell is like `007`."""
        for chunk in (each for each in self.chunks if not isinstance(each, _Decimals)):
            whole = chunk.filter(pc.ascii_is_decimal(chunk))
            if (_flags(pc.starts_with(whole, "0")) & (_lengths(whole) > 1)).any():
                return True
        return False

    def release(self) -> None:
        """Free the cells' memory, leaving none."""
        self.chunks.clear()


def packed(cells: Spellings) -> Packed:
    """Return cells as Arrow holds them."""
    if isinstance(cells, Packed):
        return cells
    return Packed([_split("\0".join(texts_of(cells)), "\0")] if len(cells) else [])


def split_words(block: str) -> tuple[Packed, Integers]:
    """Return the words of some lines, and how many each line has."""
    words = _words(block)
    flat = words.flatten()
    counts = _to_numpy(pc.list_value_length(words), np.int32).copy()
    if (is_blank := _lengths(flat) == 0).any():  # as an empty line's one word is
        counts[np.cumsum(counts).searchsorted(np.flatnonzero(is_blank), "right")] -= 1
        flat = flat.take(_from_numpy(np.flatnonzero(~is_blank)))
    return Packed([flat]), counts


def split_values(block: str, separator: str, width: int) -> tuple[list[Packed], Integers] | None:
    """Return the columns of some lines, and how many values each line has.

    The result is None unless each line is one row, with nothing beyond `width` values.
    """
    if separator == " ":
        lines = _words(block)
        lines = pc.binary_join(lines, _split("\0".join(" " * len(lines)), "\0"))
        offsets, content = _parts(lines)
        content = np.insert(_letters(content), offsets[1:], ord("\n")).tobytes()
    else:
        content = block.encode() if block.endswith("\n") else f"{block}\n".encode()
    if content.startswith(b"\xef\xbb\xbf") or not separator.isascii():  # Arrow would drop the mark
        return None
    first = content[: content.index(b"\n")]
    widest = width if b'"' in first else max(width, first.count(separator.encode()) + 1)
    table, counts = _parsed(content, separator, widest)
    if table is not None and (counts < widest).any():
        ends = np.flatnonzero(_letters(content) == ord("\n"))
        places = np.repeat(ends, np.maximum(widest - counts, 0))
        padded = np.insert(_letters(content), places, ord(separator))
        table = _parsed(padded.tobytes(), separator, widest)[0]
    if table is None or len(table) != len(counts) + 1:
        return None
    whole = table.combine_chunks().columns
    columns = [_cleaned(each.chunk(0).slice(0, len(counts))) for each in whole]
    if any(each is None for each in columns) or any(_lengths(c).any() for c in columns[width:]):
        return None
    return [Packed([_compact(each)]) for each in columns[:width]], counts


def starting_with(cells: Packed, starts: Sequence[str]) -> Booleans:
    """Return which cells of one block start with any of these words."""
    if isinstance(block := cells.chunks[0], _Decimals):
        return np.zeros(len(block), dtype=bool)
    return np.any([_flags(pc.starts_with(block, start)) for start in starts], axis=0)


def filled(cells: Packed) -> Booleans:
    """Return which cells of one block are not blank."""
    block = cells.chunks[0]
    return ~np.isnan(block.values) if isinstance(block, _Decimals) else _lengths(block) > 0


def _parsed(content: bytes, separator: str, width: int) -> tuple[Any, Integers]:
    """Return the rows of this width, and each line's width. One more row shows an open quote."""
    counts = np.full(np.count_nonzero(_letters(content) == ord("\n")), width, dtype=np.int32)
    misfits: dict[int, int] = {}

    def skip(row: Any) -> str:
        misfits[row.number - 1] = row.actual_columns
        return "skip"

    names = [str(index) for index in range(width)]
    content += separator.encode() * (width - 1) + b"\n"
    try:
        table = csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=names),
            csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=b'"' in content,
                ignore_empty_lines=False,
                invalid_row_handler=skip,
            ),
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None, counts
    if len(table) + len(misfits) != len(counts) + 1 or len(counts) in misfits:
        return None, counts
    counts[list(misfits)] = list(misfits.values())
    return table, counts


def _cleaned(cells: Any) -> Any:
    """Return cells as `delimited` cleans them, or None if that takes its own parser."""
    content = _parts(cells)[1]
    if b'"' in content and _flags(pc.match_substring_regex(cells, r'^ +"')).any():
        if _flags(pc.match_substring_regex(cells, r'^ +"([^"]*$|.*".*"|.*" *[^ ])')).any():
            return None
        cells = pc.replace_substring_regex(cells, r'^ +"(.*)" *$', r"\1")
    if np.frombuffer(content, np.int8).min(initial=127) <= ord(" "):  # or beyond ASCII
        cells = pc.utf8_trim_whitespace(cells)
    if b"'" in content:
        cells = pc.replace_substring_regex(cells, r"^'('*[=+\-@])", r"\1")
    return cells


def _plain(cells: Any, mark: str) -> Floats:
    offsets, content = _parts(cells)
    content = content if mark == "." else content.translate(_OTHER_MARK)
    letters, lengths = _letters(content), np.diff(offsets)
    is_plain, single = lengths > 1, np.flatnonzero(lengths == 1)
    is_plain[single] = letters[offsets[single]] - ord("0") < 10
    odd = np.flatnonzero(letters - ord("-") > ord("9") - ord("-"))  # far quicker than a look-up
    is_plain[np.searchsorted(offsets, odd[~_IN_NUMBER[letters[odd]]], "right") - 1] = False

    def converted() -> Floats:
        buffers = [np.packbits(is_plain, bitorder="little"), offsets, content]
        texts = pa.Array.from_buffers(pa.string(), len(cells), [*map(pa.py_buffer, buffers)])
        numbers = pc.cast(texts, pa.float64())
        return np.where(is_plain, _to_numpy(numbers, np.float64), np.nan)

    try:
        return converted()
    except pa.ArrowInvalid:  # the letters of a number in another order, as in a date
        is_plain &= _flags(pc.match_substring_regex(cells, f"^{PLAIN.format(mark)}$"))
        return converted()


def _words(block: str) -> Any:
    lines = _split(block.removesuffix("\n"), "\n")
    if block.isascii():
        return pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    return pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))


def _split(text: str, separator: str) -> Any:
    content = text.encode()
    ends = np.flatnonzero(_letters(content) == ord(separator))
    offsets = np.concatenate([[0], ends - np.arange(len(ends)), [len(content) - len(ends)]])
    buffers = [offsets.astype(np.int32), content.replace(separator.encode(), b"")]
    return pa.Array.from_buffers(pa.string(), len(ends) + 1, [None, *map(pa.py_buffer, buffers)])


def _texts(block: Any) -> Any:
    return block.spelled() if isinstance(block, _Decimals) else block


def _compact(texts: Any) -> Any:
    """Return a block in pages of its own, which go back to the system as soon as they are freed.

    Arrow's allocator would keep them, while NumPy and VTK asked for as much again.
    """
    if isinstance(texts, _Decimals) or texts.nbytes < _LEAST_MAPPED:
        return texts
    offsets, content = _parts(texts)
    count = np.count_nonzero(np.diff(offsets))
    if len(content) > _LONG_NUMBER * count and content.count(b".") == count:
        values = _plain(texts, ".")
        if np.isfinite(values).sum() == count:
            return _Decimals(np.frombuffer(_in_pages(values.data)))
    whole = pa.py_buffer(_in_pages(offsets.data, memoryview(content)))
    buffers = [None, whole.slice(0, offsets.nbytes), whole.slice(offsets.nbytes)]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def _in_pages(*parts: memoryview) -> mmap.mmap:
    pages = mmap.mmap(-1, sum(part.nbytes for part in parts), access=mmap.ACCESS_COPY)
    for part in parts:
        pages.write(part)
    return pages


def _parts(texts: Any) -> tuple[Integers, bytes]:
    """Return where each text starts and the last one ends, and all their bytes."""
    _, offsets, content = texts.buffers()
    offsets = np.frombuffer(offsets, np.int32, len(texts) + 1, 4 * texts.offset)
    return offsets - offsets[0], bytes(memoryview(content or b"")[offsets[0] : offsets[-1]])


def _letters(content: bytes) -> Integers:
    return np.frombuffer(content, np.uint8)


def _lengths(texts: Any) -> Integers:
    return _to_numpy(pc.binary_length(texts), np.int32)


def _flags(flags: Any) -> Booleans:
    return _to_numpy(pc.cast(flags, pa.uint8()), np.bool_)


def _to_numpy(values: Any, kind: type) -> Array:
    if not len(values):
        return np.empty(0, kind)
    start = values.offset * np.dtype(kind).itemsize
    return np.frombuffer(values.buffers()[1], kind, len(values), start)


def _from_numpy(rows: Array) -> Any:
    content = pa.py_buffer(np.ascontiguousarray(rows, np.int64))
    return pa.Array.from_buffers(pa.int64(), len(rows), [None, content])
