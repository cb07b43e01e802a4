"""Files to download."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from dispatch.access import VIEW
from dispatch.exchange import exports, tables
from dispatch.models import Region
from dispatch.web.guard import Request, page


@page(VIEW)
def export(request: Request, kind: str, file_format: str) -> HttpResponse:
    if kind not in exports.TABLES:
        raise Http404
    return table_download(exports.TABLES[kind](request.region), kind, file_format)


@page(VIEW)
def export_plan(request: Request, pk: int, file_format: str) -> HttpResponse:
    plan = get_object_or_404(request.region.plans, pk=pk)
    if file_format not in exports.MEDIA_TYPES:
        raise Http404
    return download(request.region, exports.plan_file(plan, file_format), f"{plan.date}-v{plan.version}", file_format)


def table_download(table: tables.Rows, name: str, file_format: str) -> HttpResponse:
    if file_format not in tables.MEDIA_TYPES:
        raise Http404
    return download(table.region, tables.write(table, file_format), name, file_format)


def download(region: Region, content: bytes, name: str, file_format: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{region.slug}-{name}.{file_format}")
    return HttpResponse(content, exports.MEDIA_TYPES[file_format], headers={"Content-Disposition": disposition})
