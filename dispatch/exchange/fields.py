"""What can be imported, and the headers that stand for it in English, Portuguese, Spanish and French."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


@dataclass(frozen=True)
class Field:
    name: str
    label: str | Promise
    headers: str  # likeliest first, without accents or small words, joined by _. A * stands for any ending.
    required: bool = False
    many: bool = False  # several columns may be given for it

    @cached_property
    def patterns(self) -> list[str]:
        return [header.replace("_", "") for header in (self.name, *self.headers.split())]


CAMERA_CODES = """camera_code camera_id code codigo cod camera camara radar equipamento identificacao_equipamento
    codigo_equipamento codigo_camera codigo_camara code_camera codigo_radar camera_numero camera_number numero_camera
    id_camera id_radar id_equipamento equipo equipement equipment device device_id appareil"""
TRAFFIC = (
    "traffic trafego trafico trafic transito fluxo flujo flux volume volumen vehicles veiculos vehiculos vehicules"
)

LATITUDE = Field("latitude", _("Latitude"), "lat latitud y northing norte coord_y utm_y lat_* latitude_* latitud_*")
LONGITUDE = Field(
    "longitude", _("Longitude"), "lon lng long longitud x easting este leste coord_x utm_x longitude_* longitud_*"
)
POSITION = Field(
    "position",
    _("Both coordinates"),
    """geometry geometria geometrie wkt coordinates coordenadas coordonnees coords lat_lon lat_lng lat_long lon_lat
    latitude_longitude posicao posicion point ponto geom the_geom gps location location_* localizacao ubicacion""",
)
PLACE = (LATITUDE, LONGITUDE, POSITION)
CAMERA = Field("camera", _("Camera code"), CAMERA_CODES)

CAMERAS = (
    Field("code", _("Code"), f"{CAMERA_CODES} id identificador identifiant identifier numero number id_* feature_id"),
    Field(
        "name",
        _("Name or address"),
        """nome nombre nom camera_name address endereco direccion adresse local local_instalacao locequip
        logradouro location localizacao ubicacion emplacement lieu description descricao descripcion desc_*
        street rodovia road via""",
    ),
    *PLACE,
    Field(
        "daily_traffic",
        _("Daily traffic"),
        f"""vmd vdm aadt adt imd tmja tpda trafego_diario trafico_diario trafic_journalier trafic_quotidien
        volume_diario fluxo_diario volume_medio_diario vehicles_day veiculos_dia vehiculos_dia
        vehicules_jour {TRAFFIC}""",
    ),
    Field("loss_per_hour", _("Loss per hour"), "perda_hora perdida_hora perte_heure loss_hour"),
    Field("active", _("In service"), "ativo ativa activo actif ligado in_service em_servico"),
    Field("other_codes", _("Other codes"), "outros_codigos otros_codigos autres_codes"),
)

TECHNICIANS = (
    Field(
        "name", _("Name"), "nome nombre nom technician tecnico technicien equipe equipo team crew van", required=True
    ),
    *PLACE,
    Field(
        "shift_start",
        _("Shift start"),
        "start starts start_time inicio inicio_turno inicio_jornada hora_inicio entrada debut debut_* heure_debut",
    ),
    Field(
        "shift_end",
        _("Shift end"),
        "end ends end_time fim fim_* fin fin_* hora_fim hora_fin saida salida heure_fin termino",
    ),
    Field("break_minutes", _("Break, in minutes"), "break lunch intervalo almoco pausa descanso pause"),
    Field("break_earliest", _("Break starts from"), "break_from inicio_intervalo"),
    Field("break_latest", _("Break starts by"), "break_by limite_intervalo"),
    Field("working_days", _("Working days"), "days dias dias_trabalho dias_laborables jours"),
    Field("skills", _("Skills"), "habilidades competencias competences especialidades"),
)

FAULTS = (
    CAMERA,
    Field(
        "type",
        _("Type"),
        """fault_type fault tipo_falha tipo_averia tipo_fallo type_panne subtipo tipo falha defeito
        averia panne""",
    ),
    Field(
        "reported_at",
        _("Reported at"),
        """reported opened_at opened created_at data_inicio data_abertura abertura aberto_em reportado* registrado*
        inicio data_hora fecha_hora date_heure fecha_inicio fecha_aviso fecha_reporte signale* date_signalement
        date_debut timestamp datetime date data fecha data_* fecha_* date_*""",
    ),
    Field("reported_time", _("Time of the report, if apart"), "time hora heure horario"),
    Field(
        "repair_minutes",
        _("Estimated repair, in minutes"),
        """estimate estimated_minutes repair_time minutos_repar* tempo_repar* tiempo_repar* minutes_repar* duree_repar*
        temps_repar* tempo_estimado duration duracao duracion duree minutes minutos""",
    ),
    Field(
        "finished_at",
        _("Finished at"),
        """finished fixed_at closed_at closed resolved_at repaired_at data_fim data_fechamento data_conclusao fim
        concluido* fecha_fin fecha_cierre date_fin date_cloture fin""",
    ),
    Field("actual_minutes", _("Actual repair, in minutes"), "actual minutos_reais tempo_real tiempo_real duree_reelle"),
    Field("outcome", _("Outcome"), "desfecho"),
    Field("priority", _("Priority"), "prioridade prioridad priorite"),
    Field(
        "description",
        _("Description"),
        "descricao descripcion notes note observacao observacoes observaciones comment*",
    ),
    Field(
        "external_id", _("Sender's id"), "fault_id ticket ticket_id id_chamado chamado protocolo id_falha incidencia"
    ),
    Field("pinned_to", _("Pinned to"), "fixado_em"),
    Field("deadline", _("Hard deadline"), "hard_deadline"),
    Field("hold_until", _("On hold until"), "em_espera_ate"),
    Field("hold_reason", _("Reason for the hold"), "motivo_espera"),
    *PLACE,
)

COUNTS = (
    Field("camera", _("Camera code"), CAMERA_CODES, required=True),
    Field("date", _("Date"), "data fecha day dia jour timestamp datetime data_hora fecha_hora date_heure"),
    Field("hour", _("Hour"), "hora heure time horario start inicio"),
    Field("day_kind", _("Kind of day"), "kind_day tipo_dia type_jour"),
    Field(
        "vehicles",
        _("Vehicles"),
        f"""total count contagem conteo comptage quantidade cantidad {TRAFFIC} qtd* qtde* count_* vol_* vehicles_*
        veiculos_* lane_# faixa_# carril_# voie_#""",
        required=True,
        many=True,
    ),
)

TRAVEL = (
    Field("origin", _("From"), "from origem origen origine de desde depart", required=True),
    Field("target", _("To"), "to destination destino para hasta vers arrivee"),
    Field("minutes", _("Minutes"), "minutos time tempo tiempo temps duration duracao duracion duree", many=True),
)
