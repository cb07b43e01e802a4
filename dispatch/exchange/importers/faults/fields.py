"""The fields of a log of faults."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.columns.column import (
    has_digits,
    is_clock,
    is_date,
    is_whole,
    is_words,
    may_be_clock,
    may_be_date,
)
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.place import PLACE
from dispatch.exchange.importers.at_cameras import camera_field
from dispatch.exchange.importers.faults.meanings import HOLD_REASONS, PRIORITIES, STATUSES
from dispatch.exchange.importers.service import STATUS

OPENING = """report* open* abert* apertura ouverture creat* criac* criad* creac* cread* raised logged submit* receiv*
    recebi* request* solicit* chamado call regist* cadastr* ocorr* occur* detect* signal* aviso failure failed falha
    down entrada inicio ini start* begin* debut"""
WORK = "atendimento work job servico execu* interven* visit* arriv* chegada actstart"  # the repair's own start
CLOSING = """clos* fechament* fechad* cierre cerrad* clotur* ferm* finish* finaliz* complet* conclu* encerr* resolv*
    resolu* resuel* solu* fixed fix repair* repar* consert* restor* restabel* recover* normaliz* cleared termin* baixa
    done fim fin end ended actfinish"""
# Dates of what is meant to happen, or of the record itself.
NOT_EVENTS = """due target* alvo previs* prazo limite* expect* plan* schedul* agend* program* sla estim* deadline
    updat* modif* atualiz* actualiz* alterac* edited export* extrac* particao partition install* instalac* diagnost*
    by before until ate hasta avant prevu* souhait* compromis* promis* maxim* to para temps tempo tiempo"""
TICKET = (
    "wonum ticket* chamado* protocol* incident* incidenc* case wo os ot sr order ordem orden request* ocorrencia issue"
)
ID_WORDS = "id key number num numero no n nr code codigo ref reference"

FAULTS = (
    camera_field(),
    Field(
        "type",
        _("Type"),
        "fault_type fault tipo_falha tipo_averia tipo_fallo type_panne subtipo tipo falha defeito averia panne falla",
        example="Dirty lens",
        hints="problem problema probleme defect symptom sintoma complaint categor*",
        never=f"{ID_WORDS} desc* note*",
        holds=lambda cell: is_words(cell) or has_digits(cell),
    ),
    Field(
        "reported_at",
        _("Reported at"),
        """reported opened_at opened created_at data_inicio data_abertura abertura aberto_em reportado* registrado*
        inicio date_reported report_date created_date date_created open_date date_opened data_hora fecha_hora date_heure
        fecha_inicio fecha_aviso fecha_reporte signale* date_signalement date_debut timestamp datetime date data fecha
        data_* fecha_* date_*""",
        example="2026-12-14 08:30",
        hints=OPENING,
        never=f"{CLOSING} {NOT_EVENTS} {ID_WORDS} {STATUS} {WORK} cancel*",
        holds=may_be_date,
    ),
    Field(
        "reported_time",
        _("Time of the report, if apart"),
        "time hora heure horario",
        example="08:30",
        hints=OPENING,
        never=f"{CLOSING} {NOT_EVENTS} {WORK}",
        holds=is_clock,
        loosely_holds=may_be_clock,
        in_template=False,
    ),
    Field("status", _("Status"), "", example="open", vocabulary=STATUSES),
    Field(
        "finished_at",
        _("Finished at"),
        """finished fixed_at closed_at closed resolved_at repaired_at data_fim data_fechamento data_conclusao fim
        concluido* fecha_fin fecha_cierre date_fin date_cloture fin closed_date close_date date_closed date_repaired""",
        example="2026-12-15 16:45",
        hints=CLOSING,
        never=f"{NOT_EVENTS} {ID_WORDS} start* inicio begin* debut",
        holds=may_be_date,
    ),
    Field(
        "finished_time",
        _("Time of the finish, if apart"),
        "hora_fim hora_fechamento hora_cierre hora_fin heure_fin",
        example="16:45",
        hints="end ended fim fin finish* termino fechamento encerramento closed close closing cierre",
        never=NOT_EVENTS,
        holds=is_clock,
        loosely_holds=may_be_clock,
        in_template=False,
    ),
    Field("archived_at", _("Closed at, for a row with no other finish"), "", example="2026-12-19", in_template=False),
    Field(
        "cancelled_at",
        _("Cancelled at"),
        "",
        example="2026-12-14",
        hints="cancel* annul* anula*",
        holds=is_date,
        in_template=False,
    ),
    Field("lanes_down", _("Lanes down"), "faixas_paradas faixas_afetadas lanes_affected", example="1", holds=is_whole),
    Field(
        "repair_minutes",
        _("Estimated repair, in minutes"),
        """estimate estimated_minutes repair_time minutos_repar* tempo_repar* tiempo_repar* minutes_repar* duree_repar*
        temps_repar* tempo_estimado duration duracao duracion duree minutes minutos estimated repair horas_estimadas""",
        example="45",
        holds=has_digits,
    ),
    Field(
        "actual_minutes",
        _("Actual repair, in minutes"),
        "actual minutos_reais tempo_real tiempo_real duree_reelle",
        example="50",
        holds=has_digits,
    ),
    Field("outcome", _("Outcome"), "desfecho", example="recovered", vocabulary=STATUSES, in_template=False),
    Field("priority", _("Priority"), "prioridade prioridad priorite", example="high", vocabulary=PRIORITIES),
    Field(
        "description",
        _("Description"),
        "descricao descripcion notes note observacao observacoes observaciones comment* short_description summary",
        example="Lens covered in paint",
    ),
    Field(
        "external_id",
        _("Sender's id"),
        "fault_id ticket ticket_id id_chamado chamado protocolo id_falha incidencia",
        example="WO-1042",
    ),
    Field("pinned_to", _("Pinned to"), "fixado_em", example="Van 2"),
    Field("deadline", _("Hard deadline"), "hard_deadline", example="2026-12-22"),
    Field("hold_until", _("On hold until"), "em_espera_ate", example="2027-01-04"),
    Field("hold_reason", _("Reason for the hold"), "motivo_espera", example="parts", vocabulary=HOLD_REASONS),
    *(replace(field, in_template=False) for field in PLACE),
)
