"""The fields of a campaign's sheet."""

from django.utils.translation import gettext_lazy as _

from dispatch.exchange.columns.field import Field

FIELDS = (
    Field(
        "code",
        _("Code"),
        "id task_id task_code codigo cod codigo_tarefa id_tarefa ref reference no n num numero number item wbs eap",
        example="pole-7",
    ),
    Field(
        "name",
        _("Name"),
        "task tarefa tarea tache task_name nome nome_tarefa nombre nom activity atividade actividad servico "
        "description descricao descripcion title titulo",
        example="Raise the pole",
    ),
    Field(
        "minutes",
        _("Minutes"),
        "minutos min mins duration duracao duracion duree hours horas heures time tempo tiempo",
        example="240",
        hints="duration duracao duracion duree minutes minutos hours horas heures",
        never="start inicio end fim finish termino man homem actual real",
    ),
    Field(
        "after",
        _("After"),
        "predecessor predecessors predecessora predecessoras predecessores predecesora predecesoras predecesseurs "
        "depends depends_on depende dependencies dependencias depois apos despues apres waits_for",
        example="permit-7; trench-7",
        hints="predeces* depend* preced* prerequisit* prereq* after depois apos",
    ),
    Field(
        "skills",
        _("Skills"),
        "needs skill habilidades habilidade competencias competencia competences especialidades especialidade",
        example="2 x civil: 1; electrical: 2",
        hints="skill* habilidade* competenc* especialidad*",
    ),
    Field(
        "people",
        _("People"),
        "persons team_size crew_size headcount pessoas personas personnes tamanho_equipe",
        example="3",
        hints="people persons workers pessoas personas personnes",
    ),
    Field("priority", _("Priority"), "prioridade prioridad priorite prio", example="1", hints="priori*"),
    Field(
        "outsource_cost",
        _("Price if outsourced"),
        "price preco precio prix",
        example="900",
        hints="outsourc* subcontract* terceir* subcontrat* traitance traitant",
        never="name nome company empresa",
    ),
)
