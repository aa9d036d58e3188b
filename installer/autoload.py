"""The GUI's list of plugins to load, kept as XML inside a Qt settings file."""

from __future__ import annotations

import re
from pathlib import Path
from xml.etree import ElementTree

from installer.host import ParaView
from installer.places import settings_folder

_SECTION = "[PluginsList]"
_PLUGIN = "GossanPlugin"
_NAMES = (_PLUGIN, "Gossan")  # the first release gave ParaView the second
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


def settings_file(paraview: ParaView) -> Path:
    """Return the GUI's settings file."""
    return settings_folder() / f"ParaView{paraview.name if paraview.version < (6,) else ''}.ini"


def register(paraview: ParaView, plugin: Path) -> None:
    """Have the GUI load the plugin at start. Every other setting stays as it is."""
    file = settings_file(paraview)
    lines = _read(file)
    if _SECTION not in lines:
        lines += ["", _SECTION] if lines else [_SECTION]
    for key in _keys(paraview):
        row = next((k for k, line in enumerate(lines) if line.startswith(f"{key}=")), None)
        if row is None:
            row = lines.index(_SECTION) + 1
            lines.insert(row, f'{key}="<Plugins />"')
        plugins = _without_gossan(lines[row])
        ElementTree.SubElement(
            plugins, "Plugin", name=_PLUGIN, filename=plugin.as_posix(), auto_load="1"
        )
        lines[row] = _line(key, plugins)
    _write(file, lines)


def is_registered(paraview: ParaView, plugin: Path) -> bool:
    """Whether the GUI will load the plugin."""
    keys = tuple(f"{key}=" for key in _keys(paraview))
    lists = (_parse(line) for line in _read(settings_file(paraview)) if line.startswith(keys))
    return any(
        Path(entry.get("filename", "")) == plugin and entry.get("auto_load") == "1"
        for plugins in lists
        for entry in plugins
    )


def unregister() -> None:
    """Take the plugin off the lists of every ParaView, and delete a file left with nothing."""
    for file in settings_folder().glob("ParaView*.ini"):
        lines, kept = _read(file), []
        for line in lines:
            if not (line.startswith(("Local", "Remote")) and "Gossan" in line):
                kept.append(line)
            elif len(plugins := _without_gossan(line)):
                kept.append(_line(line.split("=", 1)[0], plugins))
        if kept != lines and set(kept) <= {"", _SECTION}:
            file.unlink()
        elif kept != lines:
            _write(file, kept)


def _keys(paraview: ParaView) -> list[str]:
    """Return the key of each program that may be the GUI; Kitware's Linux one is a launcher."""
    programs = filter(None, (paraview.program(name) for name in ("paraview", "paraview-real")))
    return [_escaped_key(f"Local:{program.resolve().as_posix()}") for program in programs]


def _escaped_key(key: str) -> str:
    def escaped(match: re.Match[str]) -> str:
        code = ord(match[0])
        return "\\" if match[0] == "/" else f"%{code:02X}" if code < 256 else f"%U{code:04X}"

    return re.sub(r"[^A-Za-z0-9_.-]", escaped, key)


def _parse(line: str) -> ElementTree.Element:
    def unescaped(match: re.Match[str]) -> str:
        return chr(int(match[1], 16)) if match[1] else _ESCAPES.get(match[2], match[2])

    text = re.sub(r"\\(?:x([0-9a-fA-F]+)|(.))", unescaped, line.split("=", 1)[1].strip('"'))
    return ElementTree.fromstring(text or "<Plugins />")


def _without_gossan(line: str) -> ElementTree.Element:
    plugins = _parse(line)
    plugins[:] = [entry for entry in plugins if not _is_gossan(entry)]
    return plugins


def _is_gossan(entry: ElementTree.Element) -> bool:
    return entry.get("name") in _NAMES or entry.get("filename", "").endswith(f"{_PLUGIN}.py")


def _line(key: str, plugins: ElementTree.Element) -> str:
    text = ElementTree.tostring(plugins).decode("ascii")
    return '{}="{}"'.format(
        key, text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    )


def _read(file: Path) -> list[str]:
    if not file.exists():
        return []
    return file.read_text(encoding="utf-8", errors="surrogateescape").rstrip("\n").split("\n")


def _write(file: Path, lines: list[str]) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(".draft")
    draft.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="surrogateescape")
    draft.replace(file)
