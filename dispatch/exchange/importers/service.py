"""Whether a camera is in service, or a technician employed."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells.meanings import Meaning, Vocabulary
from dispatch.exchange.columns.column import is_date
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.matching import Matches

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

active_field = partial(
    Field,
    "active",
    headers="ativo ativa activo actif ligado in_service em_servico is_active enabled employed operational",
    hints=f"{STATUS} estado etat state active ativo ativa inactive inativ* desativad* disabled removed retired deleted",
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
