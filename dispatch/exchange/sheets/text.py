"""Bytes to text, whatever the encoding."""

import codecs
import re
import unicodedata

import chardet
from django.utils.translation import gettext as _

from dispatch.errors import Refused

MARKS = {  # UTF-32 first: its little-endian mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = ("cp1252", "cp850", "mac_roman")
WESTERN_SIGNS = set("áàâãäçéèêëíîïñóôõöúùûüœßÁÀÂÃÄÇÉÈÊËÍÎÏÑÓÔÕÖÚÙÛÜŒºª°§€£–—‘’“”«»¿¡·…´²\xa0")
CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
SURE, LAST_HANGUL = 0.6, 0xC8
MOST_CONTROLS = 10  # in the first thousand bytes of a text file


def decode(content: bytes, stated: str = "") -> tuple[str, list[str]]:
    """Returns the text, and a note if the encoding had to be guessed."""
    encoding, notes = stated or _marked(content), []
    if not encoding.lower().startswith(("utf-16", "utf-32")) and len(CONTROL.findall(content, 0, 1000)) > MOST_CONTROLS:
        raise Refused(_("This is not a file that can be read. Use CSV, XLSX, XLS, ODS, GeoJSON or KML."))
    if not encoding:
        encoding = _guessed(content)
        notes.append(
            _("The file is not UTF-8, and was read as %s. If letters look wrong, state its encoding.") % encoding
        )
    try:
        text = content.decode(encoding)
    except LookupError:
        raise Refused(_("%s is not an encoding.") % encoding) from None
    except UnicodeError as error:
        where = {"line": content.count(b"\n", 0, getattr(error, "start", 0)) + 1, "encoding": encoding}
        raise Refused(_("Line %(line)s is not valid %(encoding)s. State the file's encoding.") % where) from None
    return text.lstrip("\ufeff").rstrip("\x1a\x00"), notes


def _marked(content: bytes) -> str:
    """The encoding, if the file says it or can only be in one."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:200]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # Mostly UTF-8 is UTF-8 with a damaged line, which is better named than read as another alphabet.
    text = content.decode(errors="replace")
    damaged = 0 if content.isascii() else text.count("\ufffd") - content.count("\ufffd".encode())
    if (
        not damaged
        or content.startswith(codecs.BOM_UTF8)
        or len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged
    ):
        return "utf-8"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", start)
    return declared[1].decode() if declared and declared[1].lower() != b"utf-8" else ""


def _guessed(content: bytes) -> str:
    """Statistical detectors mistake a few accents for other alphabets, so Western code pages get the first try."""
    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:500])
    best = max(WESTERN, key=lambda encoding: _westernness(sample, encoding))
    if _westernness(sample, best) >= 0.9:
        return best
    detected = chardet.detect(sample)
    if detected["confidence"] < SURE and (leads := _two_byte_leads(sample)):
        # Too short for statistics. Common Chinese characters run on past where Korean syllables end.
        return "cp949" if max(leads) <= LAST_HANGUL else "gb18030"
    return detected["encoding"] or best


def _two_byte_leads(sample: bytes) -> bytes:
    """The first byte of each character, if all could be common Chinese or Korean ones."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    return b"".join(runs)[::2] if all(re.fullmatch(rb"([\xb0-\xd7][\xa1-\xfe])+", run) for run in runs) else b""


def _westernness(sample: bytes, encoding: str) -> float:
    """The share of the non-ASCII runs that a Western European word could hold."""
    text = sample.decode(encoding, errors="replace")
    runs = list(re.finditer(r"[^\x00-\x7f]+", text))

    def plausible(run: re.Match[str]) -> bool:
        before, after = text[max(0, run.start() - 1) : run.start()], text[run.end() : run.end() + 1]
        letters = [sign for sign in run[0] if unicodedata.category(sign) in ("Lu", "Ll")]
        capital_inside = bool(letters) and before.islower() and letters[0].isupper()
        sign_inside = not letters and before.isalpha() and after.isalpha() and run[0] not in "’´–·\xa0"
        stray = len(letters) > 1 and not (before.isalpha() or after.isalpha())
        return len(run[0]) <= 3 and WESTERN_SIGNS.issuperset(run[0]) and not (capital_inside or sign_inside or stray)

    return sum(map(plausible, runs)) / max(1, len(runs))
