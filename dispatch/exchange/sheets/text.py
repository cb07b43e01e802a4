"""Bytes to text, whatever the encoding."""

import codecs
import re
import unicodedata
from contextlib import suppress

import chardet
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.sheets.refusals import printable, unknown_format

MARKS = {  # UTF-32 first: its little-endian mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = ("cp1252", "cp850", "mac_roman")
WESTERN_SIGNS = set("áàâãäçéèêëíîïñóôõöúùûüœßÁÀÂÃÄÇÉÈÊËÍÎÏÑÓÔÕÖÚÙÛÜŒºª°§€£–—‘’“”«»¿¡·…´²\xa0")
CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
SURE, LAST_HANGUL = 0.6, 0xC8
MOST_CONTROLS = 10  # in the first thousand bytes of a text file
CUT_SHORT = "\ud800"  # stands for a character of which only the first byte came


def decode(content: bytes, stated: str = "") -> tuple[str, list[str]]:
    """Returns the text, and a note if the encoding had to be guessed. Half a character stays, to fail its own row."""
    encoding = stated or _marked(content)
    if not encoding.lower().startswith(("utf-16", "utf-32")) and _is_binary(content[:1000]):
        raise unknown_format()
    encoding, notes = (encoding, []) if encoding else guess(content)
    try:
        text = _decoded(content, encoding)
    except LookupError:
        raise Refused(_("%s is not an encoding.") % printable(encoding)) from None
    except UnicodeError as error:
        where = {"line": content.count(b"\n", 0, getattr(error, "start", 0)) + 1, "encoding": encoding}
        raise Refused(_("Line %(line)s is not valid %(encoding)s. State the file's encoding.") % where) from None
    return text.lstrip("\ufeff").rstrip("\x1a\x00"), notes


def is_utf8(content: bytes) -> bool:
    """Mostly UTF-8 is UTF-8 with a damaged line, which is better named than read as another alphabet."""
    with suppress(UnicodeError):
        content.decode(errors="surrogatepass")
        return True
    text = content.decode(errors="replace")
    damaged = text.count("\ufffd") - content.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged


def guess(content: bytes) -> tuple[str, list[str]]:
    """The likeliest encoding of what is not UTF-8, and a note that says so."""
    encoding = _guessed(content)
    note = _("The file is not UTF-8, and was read as %s. If letters look wrong, state its encoding.")
    return encoding, [note % encoding]


def _decoded(content: bytes, encoding: str) -> str:
    if len(content) % 2 and content.count(0) and codecs.lookup(encoding).name.startswith("utf-16"):
        return content[:-1].decode(encoding, "surrogatepass") + CUT_SHORT
    return content.decode(encoding, "surrogatepass")


def _is_binary(start: bytes) -> bool:
    """Databases pad their cells with NUL, but not their headers."""
    first_line = re.split(rb"[\r\n]", start)[0]
    return len(CONTROL.findall(start)) + first_line.count(0) > MOST_CONTROLS


def _marked(content: bytes) -> str:
    """The encoding, if the file says it or can only be in one."""
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:200]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if even + odd > len(start) // 4 and max(even, odd) > 2 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.startswith(codecs.BOM_UTF8) or is_utf8(content):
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
