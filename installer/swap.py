"""Replacing a folder so that a failure at any point leaves the old one whole."""

from __future__ import annotations

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer.commands import InstallError


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield an empty folder to fill, and then put it in the place of `folder`.

    Nothing is deleted until the new one is in place: Windows cannot delete a DLL that is in use,
    and would stop halfway. What it keeps from being deleted now goes at the next replacement.
    """
    prefix = f"{folder.name}.spare-"
    staged, retired = (folder.with_name(prefix + uuid.uuid4().hex[:6]) for _ in range(2))
    staged.mkdir(parents=True)
    try:
        yield staged
        _swap(folder, staged, retired)
    finally:
        for spare in folder.parent.glob(f"{prefix}*") if folder.exists() else [staged]:
            shutil.rmtree(spare, ignore_errors=True)


def _swap(folder: Path, staged: Path, retired: Path) -> None:
    try:
        if folder.exists():
            folder.rename(retired)
        staged.rename(folder)
    except OSError as error:
        raise InstallError(
            f"{folder} could not be replaced, and is as it was ({error.strerror}). Close ParaView, "
            "pvpython and pvbatch, and run this again."
        ) from None
    finally:
        if retired.exists() and not folder.exists():
            retired.rename(folder)
