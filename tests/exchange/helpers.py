from dispatch.exchange.importers import import_file
from dispatch.exchange.options import Options


def load(region, kind, content, **options):
    """Imports, and checks on the way that every row is accounted for."""
    content = content.encode() if isinstance(content, str) else content
    report = import_file(region, kind, content, Options(**options)).to_dict()
    assert report["rows"] == report["created"] + report["updated"] + report["merged"] + len(report["rejected"])
    return report


def counts(report):
    return report["created"], report["updated"], report["merged"], len(report["rejected"])


def cameras(region, *fields):
    return list(region.cameras.values_list(*fields or ("code", "name", "latitude", "longitude", "daily_traffic")))
