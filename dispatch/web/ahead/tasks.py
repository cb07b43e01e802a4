"""The page of planned work: the routines, the tasks that are due next, and those that were done."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.access import DISPATCH, VIEW
from dispatch.errors import Refused, cleaned
from dispatch.models import Completion, Postponement, Region, Routine, Stop
from dispatch.models.fields import task_key, validate_year
from dispatch.money.calendar import DAY, Calendar
from dispatch.money.duties import Task, open_tasks, put_off_until
from dispatch.web.guard import Request, back, explaining, page
from dispatch.web.lists import paged, search_text
from dispatch.work import completions
from dispatch.work.progress import published
from dispatch.work.roster import Roster
from dispatch.work.visits import standing_taps

SOON = 30 * DAY
LATEST_DONE = 15


class TaskForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in ("done", "put_off", "release")])
    day = forms.DateField(required=False, validators=[validate_year])


@page(VIEW)
def planned_work(request: Request) -> HttpResponse:
    region, tasks = request.region, open_tasks(request.region)
    done = Completion.objects.filter(routine__region=region).select_related("routine", "camera", "visit__technician")
    matching = tasks
    if words := search_text(request):
        cameras = set(region.cameras.search(words).values_list("pk", flat=True))
        matching = [
            task for task in tasks if task.camera in cameras or words.casefold() in task.routine.name.casefold()
        ]
        done = done.filter(camera__in=region.cameras.search(words))
    listed = paged(request, sorted(matching, key=lambda task: task.due))
    context = {
        "routines": [
            _summary(each, tasks, region.today()) for each in region.routines.prefetch_related("skills__skill")
        ],
        "page": listed,
        "tasks": rows_of(region, list(listed)),
        "done": done[:LATEST_DONE],
    }
    return render(request, "ahead/planned_work.html", context)


@page(DISPATCH, "POST")
def change_task(request: Request, pk: int, camera: int) -> HttpResponse:
    routine, at = (
        get_object_or_404(request.region.routines, pk=pk),
        get_object_or_404(request.region.cameras, pk=camera),
    )
    with explaining(request):
        given = cleaned(TaskForm(request.POST))
        name, day = f"{at.code} ({routine})", given["day"]
        if given["action"] == "done":
            completions.complete(routine, at, day, request.user)
            messages.success(request, _("%s is recorded as done.") % name)
        elif given["action"] == "release":
            completions.put_off(routine, at, None, request.user)
            messages.success(request, _("Changed: %s.") % name)
        elif day:
            completions.put_off(routine, at, day, request.user)
            messages.success(request, _("%(task)s is put off until %(day)s.") % {"task": name, "day": display.day(day)})
        else:
            raise Refused(_("Choose a day after today."))
    return back(request, "planned-work")


@page(DISPATCH, "POST")
def withdraw(request: Request, pk: int) -> HttpResponse:
    completion = get_object_or_404(Completion, pk=pk, routine__region=request.region)
    with explaining(request):
        completions.withdraw_completion(completion)
        messages.success(request, _("Undone: %s.") % completion)
    return back(request, "planned-work")


def rows_of(region: Region, tasks: Sequence[Task]) -> list[dict[str, Any]]:
    if not tasks:
        return []
    today, cameras = region.today(), region.cameras.in_bulk({task.camera for task in tasks})
    stops = Stop.objects.filter(route__plan=published(region, today), routine__isnull=False)
    stops = stops.filter(route__technician__in=list(Roster(Calendar(region)).workdays(today)))
    routed = {
        (task_key(*ids), due): name for name, due, *ids in stops.values_list("route__name", "due", "camera", "routine")
    }
    put_off = put_off_until(region, today)
    tried = Postponement.objects.filter(routine__region=region, until__gt=today, visit__isnull=False)
    failures = {
        task_key(each.camera_id, each.routine_id): standing_taps(each.visit)[-1] for each in tried if each.visit
    }
    return [
        {
            **task._asdict(),
            "camera": cameras[task.camera],
            "is_late": task.due < today,
            "put_off": put_off.get(task.key),
            "failure": failures.get(task.key),
            "technician": routed.get((task.key, task.due)),
        }
        for task in tasks
    ]


def _summary(routine: Routine, tasks: Sequence[Task], today: date) -> dict[str, Any]:
    dues = [task.due for task in tasks if task.routine == routine]
    late, soon = sum(due < today for due in dues), sum(today <= due <= today + SOON for due in dues)
    return {"routine": routine, "cameras": len(dues), "late": late, "soon": soon}
