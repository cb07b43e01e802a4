from datetime import time

import pytest

from dispatch.campaigns.sheet import TaskSheet
from dispatch.campaigns.standing import Standing
from dispatch.campaigns.tasks import replace_tasks, start_campaign
from dispatch.campaigns.workbook import to_workbook
from dispatch.errors import Refused
from tests.campaigns.conftest import drafted
from tests.exchange.helpers import workbook


def read(region, content, *fields):
    tasks = TaskSheet(region, content.encode() if isinstance(content, str) else content).tasks
    return [tuple(getattr(task, field) for field in fields) for task in tasks]


def test_a_brazilian_sheet(company):
    text = (
        "Obra Zona Sul\n\nCódigo;Tarefa;Duração (horas);Predecessoras;Habilidades;Prioridade;Custo terceirizado\n"
        "1.1;Fundação;3,5;;2x Civil;Alta;R$ 1.200,50\n1.2;Energia;1:30;1.1;ELECTRICAL nível 2;P1;\n"
    )
    fields = "code", "name", "minutes", "after", "needs", "people", "priority", "outsource_cost"
    assert read(company, text.encode("cp1252"), *fields) == [
        ("1.1", "Fundação", 210, [], [["civil", 1, 2]], 2, 2, 1200.5),
        ("1.2", "Energia", 90, ["1.1"], [["electrical", 2, 1]], 1, 1, None),
    ]


def test_a_workbook_with_numbers_for_codes_and_times_for_durations(company):
    content = workbook(["ID", "Duration", "Predecessors"], [1, time(2), None], [2, "45 min", 1], [3, 0, "1FS, 2"])
    assert read(company, content, "code", "minutes", "after", "people") == [
        ("1", 120, [], 1),
        ("2", 45, ["1"], 1),
        ("3", 0, ["1", "2"], 0),
    ]


def test_tasks_without_codes_are_known_by_their_names(company):
    text = 'task,minutes,after\n"Dig, then pour",60,\nRaise pole,60,"dig, then pour"'
    assert read(company, text, "code", "after")[1] == ("Raise pole", ["Dig, then pour"])


@pytest.mark.parametrize(
    ("cell", "needs"),
    [
        ("civil: 2", [["civil", 2, 1]]),
        ("3 × civil 2 + electrical", [["civil", 2, 3], ["electrical", 1, 1]]),
        ("2 civil", [["civil", 1, 2]]),
        ("civil:2 (x3)", [["civil", 2, 3]]),
        ("civil x2; civil", [["civil", 1, 3]]),
        ("2 xylography", [["xylography", 1, 2]]),
        ("-", []),
    ],
)
def test_skills(company, cell, needs):
    assert read(company, f'code,minutes,skills\na,60,"{cell}"', "needs") == [(needs,)]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("code,minutes,after\na,60,b\nb,60,c\nc,60,a", r"Row \d: these tasks wait for each other: . → . → . → ."),
        ("code,minutes,after\na,60,x\nb,soon,", "Row 2: after: there is no task “x”\nRow 3: minutes: “soon”"),
        ("code,minutes\na,60\nA,60", "Row 3: the code is already in row 2"),
        ("code,minutes\n,60\nb,", "Row 2: code: the cell is empty\nRow 3: minutes: the cell is empty"),
        ("code,minutes,skills\na,60,civil: 12", "Row 2: skills: “civil: 12” is not written as"),
        ("code,minutes,people\na,60,1.5", "Row 2: people: “1.5” is not a whole number"),
        ("code,duration\na,2\nb,4", "Give “duration” in minutes or hours"),
        ("code,duration (days)\na,0.5", "in minutes or hours"),
        ("code,size\na,60", "No column is called minutes.*code, size"),
        ("code,minutes\n", "from 1 to 2,000 tasks, and the file has 0"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_stored(company, text, named):
    with pytest.raises(Refused, match=named):
        start_campaign(company, "Site", text.encode())
    assert not company.campaigns.exists()


def test_guesses_unread_columns_and_unknown_skills_are_told(company):
    notes = start_campaign(company, "Site", b"code,duration,skills,status\na,60,eletrical,done")[1]
    assert notes[1:] == [
        "“duration” was read as minutes.",
        "These columns were not read: status.",
        "These are not skills of the region: eletrical. Its skills are: civil, electrical.",
    ]


def test_the_exported_workbook_imports_as_the_same_tasks(campaign):
    campaign.region.invented = True
    campaign.region.save()
    campaign.tasks.filter(code="test").update(name="=1+1")
    notes = replace_tasks(campaign, to_workbook(campaign, Standing(drafted(campaign, budget=200))))
    assert notes[0] == "Tasks: 0 new, 0 changed, 0 removed, 3 as before."
    assert "not read" not in " ".join(notes)
