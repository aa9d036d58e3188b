"""Working out which Windows code page a text is in, from its few words that are not ASCII."""

from __future__ import annotations

import re
from contextlib import suppress

WESTERN = "cp1252"
_WORD = re.compile(rb"[^\s,;]*[\x80-\xff][^\s,;]*")
_SIGNS = re.compile(
    r"(?<![^\0-\x7f])[°µ±]|[\xa0\u2013\u2014\u2018\u2019\u201c\u201d№]|(?<=[mt])[²³](?![a-z])|\bNº"
)
# Accents whose bytes mean the same, or spell no word, in the other Latin code pages.
_CERTAIN = re.compile(r"[áéíóúäöüßçôå]|ñ(?=[aeiouáéíóú])|ã(?=o)|õ(?=es)|[âê](?=[mn])|è(?=re|s\b)")
_ALPHABETS = (
    (WESTERN, "àâçéèêëîïôœùûü"),  # French
    (WESTERN, "áàâãçéêíóôõúüºª"),  # Portuguese
    (WESTERN, "áéíñóúüºª"),  # Spanish
    (WESTERN, "àèéìòù"),  # Italian
    (WESTERN, "åäæéöøüß"),  # German and Nordic
    ("cp1254", "âçğ\u0131İîöşûü"),  # Turkish
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),  # Czech and Slovak
    ("cp1250", "čćđšž"),  # Croatian, Serbian and Slovene
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1250", "ăâîşţ"),  # Romanian
    ("cp1257", "ąčęėįšųūžāēģīķļņ"),  # Lithuanian and Latvian
)
_SCRIPTS = {
    "cp1251": "\u0401\u0404\u0406\u0407\u0410-\u044f\u0451\u0454\u0456\u0457",
    "cp1253": "\u0386-\u03ce",
    "euc_kr": "\uac00-\ud7a3",
    "gb2312": "\u4e00-\u9fff\u3000-\u303f\uff01-\uff5e",
    "cp932": "\u4e00-\u9fff\u3000-\u30ff\uff01-\uff5e",
    "big5": "\u4e00-\u9fff\u3000-\u303f\uff01-\uff5e",
    "cp1256": "\u0621-\u0652",
}
_SUPERSETS = {"euc_kr": "cp949", "gb2312": "gb18030"}


def words_in(content: bytes) -> list[bytes]:
    """Return the first words that are not ASCII, and one for each such byte that there is."""
    odd = set(content.translate(None, bytes(range(128))))
    places = sorted(content.index(byte) for byte in odd)
    spans = [(place, 200) for place in places] + [(place, 20_000) for place in places[:1]]
    lines = (
        content[content.rfind(b"\n", 0, place) + 1 : place + length].splitlines()
        for place, length in spans
    )
    whole = (line for each in lines for line in each[:-1] or each)
    return list(dict.fromkeys(word for line in whole for word in _WORD.findall(line)))


def is_certainly_western(words: bytes) -> bool:
    """Whether the words are Western ones that no other code page could have spelled."""
    text = _SIGNS.sub("", words.decode(WESTERN, "replace"))
    return _is_latin(text) and _CERTAIN.sub("", text.lower()).isascii()


def likeliest_code_page(words: bytes) -> str:
    """Return the code page in which the words are those of one language.

    >>> [likeliest_code_page(each.encode(page)) for each, page in
    ...  (("Łupek Węgiel", "cp1250"), ("Kumtaş", "cp1254"), ("Руда", "cp1251"), ("砂岩", "gbk"))]
    ['cp1250', 'cp1254', 'cp1251', 'gb18030']
    """
    for page, alphabet in _ALPHABETS:
        text = _decoded(words, page)
        letters = set(re.sub(r"[\0-\x7f]", "", text))
        if _is_latin(text) and letters <= {*alphabet, *alphabet.upper()}:
            return page
    pages = [
        _SUPERSETS.get(page, page)
        for page, letters in _SCRIPTS.items()
        if _is_written_in(_decoded(words, page), letters)
    ]
    if len(pages) == 1 or (not pages and not re.search(rb"[\x80-\xff]{3}", words)):
        return pages[0] if pages else WESTERN

    from charset_normalizer import from_bytes

    offered = pages or [_SUPERSETS.get(page, page) for page in _SCRIPTS]
    guess = from_bytes(words, cp_isolation=offered).best()
    if guess and (guess.coherence or not pages):  # a few names give it nothing to go by
        return guess.encoding
    return pages[0] if pages else WESTERN


def _decoded(words: bytes, page: str) -> str:
    with suppress(UnicodeError):
        return _SIGNS.sub("", words.decode(page))
    return "\ufffd"


def _is_latin(text: str) -> bool:
    """Whether accents stand among plain letters. Other scripts have words without any."""
    accented = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    plain = sum(bool(re.search("[A-Za-z]", word)) for word in accented)
    return plain >= 0.7 * len(accented)


def _is_written_in(text: str, letters: str) -> bool:
    words = re.findall(f"[{letters}]+", text)
    is_cased_well = all(word[1:] in (word[1:].lower(), word.upper()[1:]) for word in words)
    is_apart = not re.search(f"[a-z][{letters}]+[a-z]", text)
    return is_cased_well and is_apart and re.sub(f"[{letters}]", "", text).isascii()
