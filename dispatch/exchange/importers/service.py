"""Whether a camera is in service, or a technician employed."""

from datetime import datetime
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells import moments
from dispatch.exchange.cells.meanings import Meaning, Vocabulary
from dispatch.exchange.columns.column import is_date
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.dates import Dates
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.reader import Cells

STATUS = "status situacao situacion statut stato"
# A camera that is broken, or being repaired, is in service: it is the very kind that plans are for.
SERVICE = Vocabulary(
    {
        "inactive": Meaning(
            _("Out of service"),
            """inactiv* inativ* inactif desligad* desativ* desactiv* deactivat* disabled decommission* removed removid*
            retir* baja baixad* extint* cancel* suspen* relocated remanejad* planned proposed future planejad* previst*
            implantacao terminated left former demitid* desmobilizad* supprime* depose* outofservice foradeservico
            foradeoperacao fueradeservicio horsservice deleted excluid*""",
            opposite="active",
        ),
        "active": Meaning(
            _("In service"),
            """active ativ* activ* actif ligad* enabled live operat* operac* operan* operant* funciona* working online
            offline inservice emservico enservicio enservice installed instalad* employed current maintenance
            manutencao mantenimiento broken faulty defeito enforcing fiscalizando vigente ok""",
            opposite="inactive",
        ),
    },
    yes="active",
)

ended_field = partial(
    Field,
    hints="inativacao desativ* desli* deactivat* decommission* remov* retir* demiss* dismiss* terminat* baja",
    holds=is_date,
    example="2026-03-31",
    in_template=False,
)
active_field = partial(
    Field,
    "active",
    headers="""ativo ativa activo actif ligado in_service em_servico en_service en_servicio is_active enabled employed
    operational em_operacao en_operacion operando funcionando""",
    hints=f"""{STATUS} estado etat state active ativo ativa inactive inativ* desativad* disabled removed retired
    decommission* deleted excluid*""",
    vocabulary=SERVICE,
    example="yes",
)


def insist_on_status(matches: Matches, field: str, fewest_kinds: int, never: str = "") -> None:
    """A status in unknown words is taken all the same, so that the user is asked what they mean."""
    for column in matches.free if matches.is_open(field) else ():
        kinds = fewest_kinds <= len(column.values) and column.has_few_kinds
        if column.header.says(STATUS) and not column.header.says(never) and kinds and not column.mostly(is_date):
            matches.give(field, column)
            return


def ended_at(importer: Importer[Any], dates: Dates, cells: Cells, field: str) -> datetime | None:
    """When it went out of service, if that has come to pass."""
    if field not in importer.columns or moments.is_never(importer.reader.cell(cells, field)):
        return None
    ended = dates.moment(cells, field)
    return ended if ended and ended <= importer.now else None
