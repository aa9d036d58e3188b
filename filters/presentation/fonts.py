"""Finding a font that has every letter of a text. ParaView's own have only Latin ones."""

from __future__ import annotations

import functools
import os
import re
import sys
import unicodedata
from pathlib import Path

from vtkmodules.vtkCommonCore import VTK_FONT_FILE, vtkObject
from vtkmodules.vtkCommonDataModel import vtkImageData

BUILT_IN = ""  # in place of a font's file
_INKLESS = ("Cc", "Cf", "Zs", "Zl", "Zp")  # Unicode's classes of controls and spaces
_DOTS_PER_INCH, _OPACITY = 72, 3
# Plain faces that come with Linux, Windows or macOS: alphabets first, then East Asian scripts.
_USUAL = (
    *("dejavusans", "arial", "segoeui", "helvetica", "notosans-regular"),
    *("notosanscjk-regular", "msyh", "msjh", "yugothr", "malgun", "nirmala", "leelawui"),
    *("arial unicode", "pingfang", "hiragino sans gb", "applesdgothicneo"),
)
_STYLED = re.compile("bold|italic|oblique|light|thin|black|mono|serif")
_PICTURES = re.compile("emoji|lastresort")


def missing_from(font: str, text: str) -> set[str]:
    """Return the characters of a text that a font would leave blank."""
    return {each for each in set(text) if not _draws(font, each)}


@functools.cache
def best_font(letters: frozenset[str]) -> str:
    """Return the first installed font that has all the letters, or else the one that has most."""
    text, best = "".join(letters), BUILT_IN
    fewest = len(missing_from(best, text))
    for font in installed_fonts():
        if not fewest:
            break
        if not missing_from(font, "a0") and (count := len(missing_from(font, text))) < fewest:
            best, fewest = font, count
    return best


@functools.cache
def installed_fonts() -> list[str]:
    """Return the files of the system's and the user's fonts, the plainest first."""
    files = {
        Path(folder, name)
        for top in font_folders()
        for folder, _, names in os.walk(top)
        for name in names
        if name.lower().endswith((".ttf", ".ttc", ".otf")) and not _PICTURES.search(name.lower())
    }

    def rank(file: Path) -> tuple[int, bool, Path]:
        name = file.stem.lower()
        return (*_USUAL, name).index(name), bool(_STYLED.search(name)), file

    return [str(file) for file in sorted(files, key=rank)]


def font_folders(platform: str = sys.platform) -> list[Path]:
    """Return where an operating system keeps its fonts."""
    home, setting = Path.home(), os.environ.get
    if platform == "win32":
        own = Path(setting("LOCALAPPDATA") or home / "AppData" / "Local", "Microsoft", "Windows")
        return [Path(setting("WINDIR") or "C:/Windows", "Fonts"), own / "Fonts"]
    if platform == "darwin":
        return [Path(top, "Library", "Fonts") for top in ("/System", "/", home)]
    shared = (setting("XDG_DATA_DIRS") or "/usr/local/share").split(":")
    tops = ["/usr/share", *shared, setting("XDG_DATA_HOME") or str(home / ".local" / "share")]
    return [*(Path(top, "fonts") for top in dict.fromkeys(tops) if top), home / ".fonts"]


@functools.cache
def _draws(font: str, character: str) -> bool:
    """Whether VTK puts down any ink for a character, which is what matters."""
    from vtkmodules.vtkRenderingCore import vtkTextProperty
    from vtkmodules.vtkRenderingFreeType import vtkFreeTypeStringToImage

    if unicodedata.category(character) in _INKLESS:
        return True
    style, image = vtkTextProperty(), vtkImageData()
    if font:
        style.SetFontFamily(VTK_FONT_FILE)
        style.SetFontFile(font)
    was_shown = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()  # a font that cannot be read just has no letters
    try:
        vtkFreeTypeStringToImage().RenderString(style, character, _DOTS_PER_INCH, image)
    finally:
        vtkObject.SetGlobalWarningDisplay(was_shown)
    pixels = image.GetPointData().GetScalars()
    return bool(pixels and pixels.GetRange(_OPACITY)[1] > 0)
