"""Unpacks zip and gzip, never to more than the limits, whatever sizes the file claims."""

import gzip
import io
import zipfile

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.sheets.refusals import failing_as, locked
from dispatch.exchange.sheets.sheet import MOST_BYTES, MOST_UNPACKED_BYTES, check_unpacked

ZIP, GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
ENCRYPTED = 0x1
METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others cannot be stopped part of the way through


class Archive:
    """Names are found in any case, and with either kind of slash."""

    def __init__(self, content: bytes) -> None:
        with failing_as(_damaged()):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = {member.filename.replace("\\", "/"): member for member in self._zip.infolist()}
        self._members = {name.lower(): member for name, member in members.items()}
        self.names = [name for name in members if not _is_clutter(name)]
        self.size = sum(member.file_size for member in members.values())
        check_unpacked(self.size, MOST_UNPACKED_BYTES)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def read(self, name: str) -> bytes:
        member = self._members[name.lower()]
        if member.flag_bits & ENCRYPTED:
            raise locked()
        if member.compress_type not in METHODS:
            raise Refused(_("The zip is packed in an unusual way. Unpack it, or zip it again with the usual settings."))
        with failing_as(_damaged()), self._zip.open(member) as stream:
            return stream.read(member.file_size)


def gunzip(content: bytes) -> bytes:
    with failing_as(_damaged()), gzip.open(io.BytesIO(content)) as stream:
        unpacked = stream.read(MOST_BYTES + 1)
    check_unpacked(len(unpacked), MOST_BYTES)
    return unpacked


def _is_clutter(name: str) -> bool:
    """Folders, and what macOS and an open workbook leave beside the real files."""
    *folders, last = name.split("/")
    return not last or last.startswith((".", "~$")) or "__MACOSX" in folders


def _damaged() -> str:
    return _("The file is damaged or cut short. Save or download it again.")
