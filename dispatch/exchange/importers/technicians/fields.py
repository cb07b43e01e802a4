"""The fields of a list of technicians."""

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells.weekdays import weekdays
from dispatch.exchange.columns.column import is_clock, is_date, is_range
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.place import PLACE
from dispatch.exchange.importers.service import active_field, ended_field
from dispatch.exchange.sheets import Cell

NOT_SHIFT = "break lunch intervalo almoco pausa descanso pause date data fecha contra*"


def _is_no_date(cell: Cell) -> bool:
    return is_clock(cell) or not is_date(cell)


TECHNICIANS = (
    Field(
        "name",
        _("Name"),
        "nome nombre nom technician tecnico technicien equipe equipo team crew van",
        example="Van 2",
        required=True,
        many=True,
    ),
    *PLACE,
    Field(
        "shift_start",
        _("Shift start"),
        "start starts start_time inicio inicio_turno inicio_jornada hora_inicio entrada debut debut_* heure_debut",
        example="08:00",
        hints="start* begin* from in inicio entrada arrival",
        never=NOT_SHIFT,
        holds=is_clock,
        loosely_holds=_is_no_date,
    ),
    Field(
        "shift_end",
        _("Shift end"),
        "end ends end_time fim fim_* fin fin_* hora_fim hora_fin saida salida heure_fin termino",
        example="17:00",
        hints="end* finish* until to out fim fin saida salida termino",
        never=NOT_SHIFT,
        holds=is_clock,
        loosely_holds=_is_no_date,
    ),
    Field(
        "shift_hours",
        _("The whole shift"),
        "shift turno horario jornada hours working_hours schedule horaires",
        example="06:00-14:00",
        holds=is_range,
        in_template=False,
    ),
    Field("break_minutes", _("Break, in minutes"), "break lunch intervalo almoco pausa descanso pause", example="60"),
    Field("break_earliest", _("Break starts from"), "break_from inicio_intervalo", example="11:30"),
    Field("break_latest", _("Break starts by"), "break_by limite_intervalo", example="13:30"),
    Field(
        "working_days",
        _("Working days"),
        "days dias dias_trabalho dias_laborables jours",
        example="Mon-Fri",
        hints="days workdays weekdays dias jours escala",
        never="off folga* descanso libre* repos vacation ferias week semana number num",
        holds=weekdays,
        loosely_holds=bool,
    ),
    Field(
        "skills", _("Skills"), "habilidades competencias competences especialidades", example="optics: 2; electrical"
    ),
    Field(
        "days_off",
        _("Days off"),
        "day_off folga folgas descansos repos",
        example="Sat, Sun",
        holds=weekdays,
        in_template=False,
    ),
    active_field(label=_("Employed")),
    ended_field("left_on", _("Left on"), "leaving_date"),
)
