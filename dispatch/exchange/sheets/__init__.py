"""Reads any supported file as rows of cells. The format is told from the content, never from the name."""

from dispatch.exchange.options import Options
from dispatch.exchange.sheets import archive, bundle, single
from dispatch.exchange.sheets.sheet import HEADER_DEPTH, Cell, Familiarity, Sheet, check_size

__all__ = ["HEADER_DEPTH", "Cell", "Sheet", "check_size", "read_sheet"]


def read_sheet(content: bytes, options: Options, familiarity: Familiarity) -> Sheet:
    """`familiarity` counts the known headers in a row, which settles the separator, the worksheet and the file."""
    check_size(len(content))
    if content.startswith(archive.GZIP):
        return single.read(archive.gunzip(content), options, familiarity)
    if content.startswith(archive.ZIP) and not single.is_document(zipped := archive.Archive(content)):
        return bundle.read(zipped, options, familiarity)
    return single.read(content, options, familiarity)
