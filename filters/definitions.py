"""The filters' XML, kept on disk so that ParaView starts without importing numba or a filter."""

from __future__ import annotations

import functools
import hashlib
import os
from contextlib import suppress
from pathlib import Path

_FOLDER = Path(__file__).parent


@functools.cache
def definitions() -> str:
    """Return the XML, generating it if any source has changed since it was stored."""
    digest = hashlib.sha256()
    for package in ("algorithms", "formats", "filters"):
        for source in sorted((_FOLDER.parent / package).rglob("*.py")):
            digest.update(source.read_bytes())
    stamp, stored = f"<!-- {digest.hexdigest()} -->", _FOLDER / "__pycache__" / "definitions.xml"
    with suppress(OSError):
        if (text := stored.read_text(encoding="utf-8")).endswith(stamp):
            return text[: -len(stamp)]

    from gossan.filters.core.declarations.proxy_xml import plugin_xml

    text = plugin_xml()
    with suppress(OSError):  # a read-only installation only starts more slowly
        draft = stored.with_suffix(f".{os.getpid()}")
        draft.parent.mkdir(exist_ok=True)
        draft.write_text(text + stamp, encoding="utf-8")
        draft.replace(stored)
    return text
