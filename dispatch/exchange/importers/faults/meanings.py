"""The words that service desks use for a ticket's status and priority, and for what it waits for."""

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells.meanings import Meaning, Vocabulary
from dispatch.models import Fault, HoldReason, Priority

OPEN = ("open", "reopened")
STATUSES = Vocabulary(
    {
        "reopened": Meaning(_("Reopened"), "reopen* reabert* reabiert* rouvert* reouvert*", "open", "fixed"),
        "open": Meaning(
            _("Open"),
            """open opened abert* abiert* ouvert* new novo nova nuev* nouve* pending pendent* pendient* attente progress
            inprog andamento curso cours proceso ematendimento emexecucao emanalise assigned unassigned atribuid*
            asignad* designad* encaminhad* dispatched scheduled agendad* programad* hold waiting awaiting aguard* espera
            started iniciad* acknowledged received recebid* submitted active ativo activo ongoing outstanding unresolved
            incomplete todo tobe backlog triage firing down overdue atrasad* partial* parcial* investigating
            problem""",
            "open",
            "fixed",
        ),
        "cancelled": Meaning(
            Fault.Outcome.CANCELLED.label,
            """cancel* annul* anulad* duplicat* duplicad* dup doublon reject* rejeitad* rechazad* rejete* void invalid*
            improcedente indeferid* withdrawn falsealarm alarmefalso falsaalarma""",
            "closed",
        ),
        "removed": Meaning(Fault.Outcome.REMOVED.label, "removed", "closed"),
        "recovered": Meaning(
            Fault.Outcome.RECOVERED.label, "recover* recuperad* retabli* normalizad*", "closed", "open"
        ),
        "fixed": Meaning(
            Fault.Outcome.FIXED.label,
            """fixed closed close fechad* cerrad* ferme fermee clos cloture* resolved resolvid* resuelt* resolu resolue
            solved solucionad* complete completed completad* done concluid* finished finalizad* encerrad* termine*
            terminad* repaired reparad* repare reparee consertad* corrigid* atendid* executad* restored cleared
            baixad* inactive""",
            "closed",
            "open",
        ),
    }
)
PRIORITIES = Vocabulary(
    {
        "urgent": Meaning(
            Priority.URGENT.label,
            "urgen* critic* critique emergen* immediat* imediat* inmediat* blocker highest veryhigh muitoalta muyalta",
            weak_words="p0 p1 sev1",
        ),
        "high": Meaning(
            Priority.HIGH.label, "high alta alto haute elevee major important* grave", weak_words="p2 sev2"
        ),
        "normal": Meaning(
            Priority.NORMAL.label,
            "normal normale medium med media medio moyenne moderat* moderad* standard padrao routine rotina regular",
            weak_words="p3 sev3",
        ),
        "low": Meaning(
            Priority.LOW.label,
            "low lowest baixa baixo baja bajo basse faible minor mineure trivial planning leve",
            weak_words="p4 p5 sev4 sev5",
        ),
    }
)
HOLD_REASONS = Vocabulary(
    {
        "parts": Meaning(HoldReason.PARTS.label, "part parts peca pecas pieza piezas piece pieces"),
        "power": Meaning(HoldReason.POWER.label, "power energia courant"),
        "permit": Meaning(HoldReason.PERMIT.label, "permit licenca permiso permis"),
    }
)
