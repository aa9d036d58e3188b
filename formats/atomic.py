"""Writing a file whole or not at all."""

from __future__ import annotations

import io
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from gossan.algorithms.errors import InputError

_ENDINGS = {".vti": b"</VTKFile>", ".png": b"IEND", ".pvsm": b"</ServerManagerState>"}


@contextmanager
def replacing(path: str | Path, encoding: str | None = "utf-8") -> Iterator[IO[Any]]:
    """Open a draft that takes the place of `path` once the enclosed writing has succeeded.

    If it fails, an earlier file stays intact. Without an `encoding` the draft is binary.
    """
    if not str(path):
        raise InputError("Choose a file to write.")
    target = Path(path).expanduser().resolve()  # a link stays, and what it points to is replaced
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError(f"{path} is read-only, or is not an ordinary file. Choose another name.")
    draft = target.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        with (
            draft.open("x", encoding=encoding, newline="") if encoding else draft.open("xb") as file
        ):
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{path} could not be written: {error.strerror or error}. "
            "Check the folder and its free space, and close the file in other programs."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def replacing_together(folder: Path, *names: str) -> Iterator[Path]:
    """Give other programs' writers a draft folder, whose files then replace those in `folder`.

    ParaView's writers report no full disk, so the named files must be there, and every file must
    end as its format does. Unless all do, every earlier file stays.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(".draft", ".", folder) as drafts:
            yield Path(drafts)
            written = {*(Path(drafts, name) for name in names), *Path(drafts).iterdir()}
            for draft in written:
                _require_whole(draft)
            for draft in written:
                draft.replace(folder / draft.name)
    except OSError as error:
        raise InputError(
            f"The results could not be written to {folder}: {error.strerror or error}. "
            "Check the folder and its free space. Earlier results there are unchanged."
        ) from error


def _require_whole(draft: Path) -> None:
    with draft.open("r+b") if draft.exists() else io.BytesIO() as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 128, 0))
        if not size or _ENDINGS.get(draft.suffix, b"") not in file.read():
            raise OSError(f"{draft.name} was cut short")
        os.fsync(file.fileno())
