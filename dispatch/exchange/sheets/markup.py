"""Parses XML safely, and carries through it the characters that XML forbids, so that they fail only their own row."""

import codecs
import io
import re
from collections.abc import Iterator
from operator import itemgetter
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import defusedxml.ElementTree

from dispatch.exchange.sheets.sheet import MOST_ROWS

CHUNK = 2048  # bytes; with more, so many elements are alive at once that the garbage collector doubles the time
CONTROLS = frozenset(range(0x20)) - set(b"\t\n\r")
SURROGATES = range(0xD800, 0xE000)
REFERENCE = re.compile(rb"&#(?:x([0-9a-fA-F]{1,8})|([0-9]{1,8}));")
RAW_SURROGATE = re.compile(rb"\xed[\xa0-\xbf][\x80-\xbf]")
SHIELD = "\ufdd0"  # a code that Unicode sets aside for a program's own use
SHIELDED = re.compile(SHIELD + "([0-9A-F]{4})")


def parse(document: bytes) -> Element:
    return ElementTree.fromstring(_prepared(document)[0])


def stream(document: bytes) -> tuple[str, Iterator[Element]]:
    """The namespace of the root, in its braces, and each element as it ends."""
    document, root = _prepared(document)
    return root[: root.find("}") + 1], _elements(document)


def restored(text: str) -> str:
    return unescaped(text, SHIELDED) if SHIELD in text else text


def unescaped(text: str, escape: re.Pattern[str]) -> str:
    """Replaces codes with their characters, and joins the halves that belong together."""
    halves = escape.sub(lambda code: chr(int(code[1], 16)), text)
    return halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def _elements(document: bytes) -> Iterator[Element]:
    parser: Any = ElementTree.XMLPullParser()
    source, size = io.BytesIO(document), CHUNK
    while chunk := source.read(size):
        parser.feed(chunk)
        events = list(parser.read_events())
        size = CHUNK if events else 2 * size  # expat reads an unfinished tag again from its start with each chunk
        yield from map(itemgetter(1), events)
    parser.close()
    yield from map(itemgetter(1), parser.read_events())


def _prepared(document: bytes) -> tuple[bytes, str]:
    """Entities are declared before the root, so the careful parser, which is slow, need read no further."""
    if not document.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        document = _shielded(document)
    _event, root = next(defusedxml.ElementTree.iterparse(io.BytesIO(document), events=("start",)))
    return document, root.tag


def _shielded(document: bytes) -> bytes:
    for code in CONTROLS:
        document = document.replace(bytes([code]), _shield(code), MOST_ROWS)
    document = RAW_SURROGATE.sub(lambda raw: _shield(ord(raw[0].decode(errors="surrogatepass"))), document, MOST_ROWS)
    return REFERENCE.sub(_shielded_reference, document)


def _shielded_reference(reference: re.Match[bytes]) -> bytes:
    code = int(reference[1], 16) if reference[1] else int(reference[2])
    return _shield(code) if code in CONTROLS or code in SURROGATES else reference[0]


def _shield(code: int) -> bytes:
    return f"{SHIELD}{code:04X}".encode()
