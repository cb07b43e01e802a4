"""The fields of a file of traffic counts."""

import re

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells import moments
from dispatch.exchange.cells.meanings import Meaning, Vocabulary
from dispatch.exchange.cells.words import shown
from dispatch.exchange.columns.column import (
    has_digits,
    is_clock,
    is_date,
    is_number,
    is_whole,
    may_be_clock,
    may_be_date,
)
from dispatch.exchange.columns.field import Field
from dispatch.exchange.importers.at_cameras import camera_field
from dispatch.exchange.importers.cameras.fields import TRAFFIC
from dispatch.exchange.importers.faults.fields import NOT_EVENTS
from dispatch.models import DayKind

LANES = "lane lanes faixa carril voie"
ENDS = "end* fim fin final until to ate"
NOT_VEHICLES = """id code codigo date data fecha year ano type tipo method lanes faixas carriles voies days dias hours
    infrac* multa* autuac* violation* fine fines ticket* pct percent* perc max* min minim* peak pico
    occup* ocupac* plac* plate* imag* ocr speed velocidade"""
CLASSES = """car cars van vans truck* bus buses lorr* hgv* lgv* moto* auto autos automove* onibus caminh* camion* leves
    liger* pesad* light heavy vl pl debit nb sb eb wb northbound southbound eastbound westbound"""
DAY_KINDS = Vocabulary(
    {
        "saturday": Meaning(DayKind.SATURDAY.label, "sat saturday* sab sabado* samedi"),
        "sunday": Meaning(DayKind.SUNDAY.label, "sun sunday* holiday* dom domingo* feriado* festivo* dimanche ferie"),
        "weekday": Meaning(
            DayKind.WEEKDAY.label,
            """weekday* workday* util uteis diautil laborable* semaine ouvre mon monday tue* wed* thu* fri friday seg
            segunda ter terca qua quarta qui quinta sex sexta lun* mar martes mardi mie* mer mercredi jue* jeu* vie
            viernes ven vendredi""",
        ),
    }
)

COUNTS = (
    camera_field(required=True),
    Field(
        "date",
        _("Date"),
        "data fecha day dia jour timestamp datetime data_hora fecha_hora date_heure",
        example="2026-12-14",
        hints="date data fecha dt timestamp datetime datahora",
        never=f"{NOT_EVENTS} {ENDS}",
        holds=may_be_date,
    ),
    Field(
        "hour",
        _("Hour"),
        "hora heure time horario start inicio hh hr hour_day",
        example="8",
        hints="hour hora* heure time period* interval* start inicio",
        never=f"{ENDS} {NOT_EVENTS} minut*",
        holds=is_clock,
        loosely_holds=may_be_clock,
    ),
    Field(
        "vehicles",
        _("Vehicles"),
        f"""total count contagem conteo comptage quantidade cantidad {TRAFFIC} qtd* qtde* count_* vol_* vehicles_*
        veiculos_* lane_# faixa_# carril_# voie_# total_volume volume_total total_vehicles total_veiculos
        traffic_volume vehicle_count all_motor_vehicles flow intensidad qtd_veiculos qtde_veiculos
        quantidade_veiculos monthly_volume weekly_volume""",
        example="1250",
        never=NOT_VEHICLES,
        holds=is_number,
        loosely_holds=has_digits,
        required=True,
        many=True,
    ),
    Field(
        "lane",
        _("Lane, direction or class"),
        "",
        example="1",
        hints=f"{LANES} pista direc* dir sentido sens approach class* categor* porte channel",
        holds=lambda cell: not (is_date(cell) or is_clock(cell)),
        many=True,
    ),
    Field(
        "minute",
        _("Minute, if apart"),
        "mm min minuto minutos minutos_intervalo intervalo interval quarter time_bin",
        example="15",
        holds=lambda cell: bool(re.fullmatch(r":?\d{1,2}(\D{1,3}\d{1,2})?", shown(cell))),
        in_template=False,
    ),
    Field("end", _("Until, if a count is of a period"), "", example="2026-12-20", in_template=False),
    Field("year", _("Year, if apart"), "yr ano anio annee", example="2026", holds=is_whole, in_template=False),
    Field("month", _("Month, if apart"), "m mo mes mois", example="12", holds=moments.month, in_template=False),
    Field("day_number", _("Day, if apart"), "day d dd dia jour", example="14", holds=is_whole, in_template=False),
    Field(
        "day_kind",
        _("Kind of day"),
        "kind_day tipo_dia type_jour day_type weekday day_week dia_semana day dia jour",
        example="saturday",
        vocabulary=DAY_KINDS,
        in_template=False,
    ),
)
