"""Every address, method and role. Adding an address without adding its row here fails a test.

A row names who gets in: S superuser, A administrator, D dispatcher, T the technician whose route it is, t another
technician, V viewer, O an administrator of another region, and - someone who has not logged in.
"""

import re
from copy import deepcopy
from types import SimpleNamespace

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from dispatch.models import ApiToken, Run
from dispatch.planning.deeds import Deed
from tests import make

EVERYONE, USERS, MEMBERS = "SADTtVO-", "SADTtVO", "SADTtV"
READERS, DISPATCHERS, ADMINISTRATORS = "SADV", "SAD", "SA"

# Name: who may GET, who may POST, and which object `pk` stands for.
PAGES = {
    "login": (EVERYONE, EVERYONE),
    "logout": ("", USERS),
    "language": ("", EVERYONE),
    "healthz": (EVERYONE, ""),
    "status": (EVERYONE, ""),
    "api-schema": (EVERYONE, ""),
    "api-docs": (USERS, ""),
    "home": (USERS, ""),
    "account": (USERS, USERS),
    "change-password": (USERS, USERS),
    "change-address": (USERS, USERS),
    **dict.fromkeys(("forgot-password", "reset-password"), (EVERYONE, EVERYONE)),
    "member": (ADMINISTRATORS, ADMINISTRATORS, "user"),
    "revoke-token": ("", "V", "token"),
    "subscribe": (USERS, USERS),
    "unsubscribe": ("", USERS),
    "choose-alerts": ("", "SADO"),
    "push-worker": (EVERYONE, ""),
    "change-seen": ("", "T", "routechange"),
    "new-region": ("S", "S"),
    "region": (MEMBERS, ""),
    "checklist": (ADMINISTRATORS, ""),
    **dict.fromkeys(("team", "add-technician", "terms"), (ADMINISTRATORS, ADMINISTRATORS)),
    "edit-technician": (ADMINISTRATORS, ADMINISTRATORS, "technician"),
    "board": (READERS, ""),
    "pulse": (READERS, ""),
    "features": (READERS, ""),
    "compare": (READERS, ""),
    "optimize": ("", DISPATCHERS),
    "invented-alarm": ("", DISPATCHERS),
    "pause-autopilot": ("", DISPATCHERS),
    "undo-autopilot": ("", DISPATCHERS, "plan"),
    "begin-manual": ("", DISPATCHERS),
    **dict.fromkeys(("rush-hours", "forget-travel", "readmit"), ("", ADMINISTRATORS)),
    "day-off": ("", DISPATCHERS, "technician"),
    "change-hours": ("", DISPATCHERS, "technician"),
    "fault": (READERS, DISPATCHERS, "fault"),
    **dict.fromkeys(("discard-plan", "give-fault", "fill-manual"), ("", DISPATCHERS, "plan")),
    "offers": (DISPATCHERS, "", "plan"),
    "report-fault": ("", DISPATCHERS),
    "change-fault": ("", DISPATCHERS, "fault"),
    "correct-visit": ("", DISPATCHERS, "visit"),
    "reopen-fault": ("", DISPATCHERS, "fault"),
    "what-if": (READERS, READERS),
    "edit-plan": ("", DISPATCHERS, "plan"),
    "publish": ("", DISPATCHERS, "plan"),
    "submit-manual": ("", DISPATCHERS, "plan"),
    "prove": ("", DISPATCHERS, "plan"),
    "sheet": (MEMBERS, "", "plan"),
    "export-plan": (READERS, "", "plan"),
    "run": (READERS, "", "run"),
    "cancel-run": ("", DISPATCHERS, "run"),
    "my-route": ("SADTt", ""),
    "route": ("SADT", "", "technician"),
    "offline-worker": ("SADTt", ""),
    "tap": ("", "SADT", "stop"),
    "road-tap": ("", "SADT", "technician"),
    "route-cameras": ("SADTt", ""),
    "photo": ("SADTV", "", "photo"),
    "strays": (DISPATCHERS, DISPATCHERS),
    "stray-photo": (DISPATCHERS, "", "straytap"),
    "alarm-names": (DISPATCHERS, DISPATCHERS),
    "own-route": (USERS, ""),
    "set-aside": ("", USERS),
    "manifest": (EVERYONE, ""),
    "cameras": (READERS, ""),
    "suggest-cameras": (READERS, ""),
    "camera": (READERS, "", "camera"),
    "excuse": ("", DISPATCHERS, "camera"),
    "change-excuse": ("", DISPATCHERS, "excuse"),
    "faults": (READERS, ""),
    "history": (READERS, ""),
    "import": (DISPATCHERS, DISPATCHERS),
    "import-template": (DISPATCHERS, ""),
    "upload": (ADMINISTRATORS, ADMINISTRATORS, "upload"),  # of cameras; dispatchers may import faults
    "undo-import": ("", ADMINISTRATORS, "upload"),
    "export": (READERS, ""),
    "reports": (READERS, ""),
    "download-report": (READERS, ""),
    "technician-report": (READERS, ""),
    **dict.fromkeys(("statement", "statement-sheet", "statement-workbook"), (READERS, "")),
    "close-month": ("", ADMINISTRATORS),
    "forecast": (READERS, ""),
    **dict.fromkeys(("simulation", "week", "shifts"), (READERS, READERS)),
    "campaigns": (READERS, DISPATCHERS),
    "campaign-template": (READERS, ""),
    "campaign": (READERS, DISPATCHERS, "campaign"),
    "campaign-workbook": (READERS, "", "campaign"),
    **dict.fromkeys(("change-campaign", "tick-task"), ("", DISPATCHERS, "campaign")),
    "apply-roster": ("", ADMINISTRATORS),
    **dict.fromkeys(("planned-work", "verifications"), (READERS, "")),
    "add-routine": (ADMINISTRATORS, ADMINISTRATORS),
    "edit-routine": (ADMINISTRATORS, ADMINISTRATORS, "routine"),
    "change-task": ("", DISPATCHERS, "routine"),
    "put-off-stop": ("", DISPATCHERS, "task"),
    "withdraw-completion": ("", DISPATCHERS, "completion"),
    "enter-certificate": ("", DISPATCHERS, "camera"),
    "withdraw-certificate": ("", DISPATCHERS, "certificate"),
}
REGISTERS = ("camera", "trafficweight", "technician", "holiday", "routine")
# Name: who may use each method. Another region's administrator may use a list, which then holds only their own.
API = {
    "region-list": {"GET": USERS, "POST": "S"},
    "region-detail": {"GET": MEMBERS, "PATCH": ADMINISTRATORS},
    "earliervalue-list": {"GET": "SADVO"},
    "earliervalue-detail": {"GET": READERS, "DELETE": ADMINISTRATORS},
    "region-statement": {"GET": READERS},
    "region-travel-cache": {"DELETE": ADMINISTRATORS},
    "membership-list": {"GET": "SAO", "POST": "SAO"},
    **{f"membership-{part}": {"DELETE": ADMINISTRATORS} for part in ("detail", "revoke")},
    "region-close": {"POST": ADMINISTRATORS},
    "region-assumed-rush-hours": {"POST": ADMINISTRATORS, "DELETE": ADMINISTRATORS},
    **{f"{kind}-list": {"GET": "SADVO", "POST": "SAO"} for kind in (*REGISTERS, "faulttype")},
    **{f"{kind}-detail": {"GET": READERS, "PATCH": "SA", "DELETE": "SA"} for kind in REGISTERS},
    "faulttype-detail": {"GET": READERS, "PATCH": ADMINISTRATORS},
    **{f"{kind}-list": {"GET": "SADVO", "POST": "SADO"} for kind in ("fault", "plan", "run", "excuse")},
    "excuse-detail": {"GET": READERS, "PATCH": DISPATCHERS, "DELETE": DISPATCHERS},
    "fault-detail": {"GET": READERS, "PATCH": DISPATCHERS},
    "fault-visits": {"GET": READERS},
    "plan-autopilot": {"GET": READERS},
    **{f"plan-{verb}": {"POST": DISPATCHERS} for verb in ("undo", "pause")},
    "plan-give": {"POST": DISPATCHERS},
    "technician-hours": {"POST": DISPATCHERS},
    "fault-close": {"POST": DISPATCHERS},
    "fault-reopen": {"POST": DISPATCHERS},
    "fault-recover": {"POST": "SADO"},
    "upload-list": {"GET": "SADO", "POST": "SADO"},
    "upload-detail": {"GET": ADMINISTRATORS},
    **{f"upload-{step}": {"POST": ADMINISTRATORS} for step in ("preview", "confirm", "undo")},
    "plan-detail": {"GET": READERS},
    "plan-compare": {"GET": READERS},
    "plan-review": {"GET": READERS},
    "plan-publish": {"POST": DISPATCHERS},
    "run-detail": {"GET": READERS},
    "run-cancel": {"POST": DISPATCHERS},
    "stop-list": {"GET": USERS},
    "stop-detail": {"GET": "SADTV"},
    "stop-taps": {"GET": "SADTV", "POST": "SADT"},
    "roadtap-list": {"GET": "SADVO", "POST": "SADTtO"},
    "straytap-list": {"GET": "SADO"},
    **{f"straytap-{answer}": {"POST": DISPATCHERS} for answer in ("record", "dismiss")},
    **{f"alarm-{sender}": {"POST": "SADO"} for sender in ("alertmanager", "uptime-kuma")},
    "alarmname-list": {"GET": "SADO"},
    "alarmname-detail": {"DELETE": DISPATCHERS},
    **{f"alarmname-{answer}": {"POST": DISPATCHERS} for answer in ("link", "ignore")},
    "routine-tasks": {"GET": READERS},
    **{f"routine-{verb}": {"POST": DISPATCHERS} for verb in ("done", "put-off")},
    "completion-list": {"GET": "SADVO"},
    "certificate-list": {"GET": "SADVO", "POST": "SADO"},
    **{f"{kind}-detail": {"DELETE": DISPATCHERS} for kind in ("completion", "certificate")},
    **{f"{kind}-list": {"GET": "SADVO", "POST": "SADVO"} for kind in ("week", "advice")},
    **{f"{kind}-detail": {"GET": READERS} for kind in ("week", "advice")},
    "campaign-list": {"GET": "SADVO", "POST": "SADO"},
    "campaign-detail": {"GET": READERS, "DELETE": DISPATCHERS},
    **{f"campaign-{verb}": {"POST": DISPATCHERS} for verb in ("sheet", "plan", "price", "accept", "discard")},
    **{f"campaign-{verb}": {"POST": DISPATCHERS} for verb in ("withdraw", "tick")},
    "advice-apply": {"POST": ADMINISTRATORS},
    "photo-detail": {"GET": "SADTV"},
}
# Each model's pages in the admin: who may add, change and delete. Administrators of its region may look.
ADMIN = {
    **dict.fromkeys(
        ["camera", "trafficweight", "technician", "skill", "fault", "faulttype", "traveltime", "user"],
        ("SAO", "SA", "SA"),
    ),
    "region": ("S", "SA", "S"),
    "plan": ("", "", ""),
    "run": ("", "", ""),
    "apitoken": ("", "", ""),
}
ADMIN_SITE = {
    "index",
    "login",
    "logout",
    "password_change",
    "password_change_done",
    "autocomplete",
    "jsi18n",
    "view_on_site",
    "app_list",
}
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


def addresses(patterns=None, prefix="", route=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else prefix
            yield from addresses(pattern.url_patterns, inner, route + str(pattern.pattern))
        elif pattern.name or prefix != "admin:":  # the admin's nameless ones only redirect
            yield f"{prefix}{pattern.name}", re.findall(r"<(?:\w+:)?(\w+)>", route + str(pattern.pattern))


@pytest.fixture
def world(plan):
    region, other = plan.region, make.region("other")
    roles = {"A": "administrator", "D": "dispatcher", "T": "technician", "t": "technician", "V": "viewer"}
    users = {letter: make.user(region, role, f"{role}-{letter}") for letter, role in roles.items()}
    users |= {"S": User.objects.create_superuser("root"), "O": make.user(other, "administrator"), "-": None}
    camera = region.cameras.first()
    region.plans.update(why="autopilot")
    region.runs.create(
        date=plan.date, kind="autopilot", state="done", plan=plan, findings=Deed([], [], 0, []).as_findings()
    )
    ApiToken.issue(users["V"], "phone")
    routine = make.routine(region, first_due=plan.date)
    with_tasks = make.draft(region, make.ORDERS)
    objects = {
        "routine": routine,
        "campaign": region.campaigns.create(name="Site", first_day=plan.date),
        "task": make.stop(with_tasks, "C (Inspection)"),
        "completion": routine.completions.create(camera=camera, date="2026-01-05", due="2026-01-05"),
        "certificate": camera.certificates.create(valid_until="2027-01-05", verified_at=make.at("05:00")),
        "week": region.runs.create(date=plan.date, kind=Run.Kind.WEEK),
        "advice": region.runs.create(date=plan.date, kind=Run.Kind.SHIFTS),
        "region": region,
        "plan": plan,
        "camera": camera,
        "user": users["V"],
        **dict.fromkeys(("token", "apitoken"), token := ApiToken.objects.get()),
        "membership": SimpleNamespace(pk=users["V"].memberships.get().pk, token=token.pk),
        "stop": make.stop(plan, "A"),
        "visit": make.tap(plan, "D", "undo", undoes=make.uuid4()),
        "technician": region.technicians.first(),
        "fault": region.faults.first(),
        "faulttype": region.fault_types.first(),
        "skill": region.skills.create(name="optics"),
        "trafficweight": camera.traffic.create(hour=8, vehicles=5),
        "traveltime": region.travel_times.create(origin="A", target="B", minutes=5),
        "upload": region.uploads.create(kind="cameras", name="a.csv", content=b""),
        "earliervalue": region.earlier_values.create(name="fine_value", until=make.at("00:00")),
        "holiday": region.holidays.create(date="2026-01-20"),
        "excuse": region.excuses.create(begins_at=make.at("05:00"), reason="Road works"),
        "run": region.runs.create(date=plan.date, kind=Run.Kind.OPTIMIZE),
        "photo": make.photo(plan, "A"),
        "roadtap": make.road_tap(region.technicians.first(), "break"),
        "alarm": None,
        "alarmname": region.alarm_names.create(name="pole-7"),
        "routechange": region.technicians.first().route_changes.create(date=plan.date, kind="next_stop"),
        "straytap": region.stray_taps.create(key=make.uuid4(), at=make.at("05:00"), fields={}, photo=b"JPEG"),
    }
    clients = {letter: Client() for letter in users}
    for letter, user in users.items():
        if user:
            clients[letter].force_login(user)
    return SimpleNamespace(objects=objects, clients=clients)


def admitted(world, method, url, tried=EVERYONE):
    """Who gets past the guards. Whatever they do is then undone."""
    letters = set()
    for letter, client in ((letter, world.clients[letter]) for letter in tried):
        cookies = deepcopy(client.cookies)
        with transaction.atomic():
            kind = {"content_type": "application/json", "data": "{}"} if "/api/" in url else {}
            response = client.generic(method, url, **kind)
            transaction.set_rollback(True)
        client.cookies = cookies
        target = response.headers.get("Location", "")
        turned_away = "login/?next" in target or (target == "/admin/" and url != target and letter == "O")
        if response.status_code not in (401, 403, 404, 405) and not turned_away:
            letters.add(letter)
    return letters


def check_each_method(world, url, expected):
    """A method that is for nobody is tried by the one who may do most, and by a stranger."""
    found = {method: admitted(world, method, url, EVERYONE if expected.get(method) else "S-") for method in METHODS}
    assert found == {method: set(expected.get(method, "")) for method in METHODS}


def page_url(world, name, slug="rio"):
    known = {"region": slug, "day": "2026-12-15", "file_format": "csv", "kind": "faults", "name": "money"}
    known |= {"camera": world.objects["camera"].pk, "uidb64": "MQ", "token": "used"}
    for kind in PAGES[name][2:]:
        known |= {"pk": world.objects[kind].pk, "key": getattr(world.objects[kind], "key", None)}
    return reverse(name, kwargs={argument: known[argument] for argument in dict(addresses())[name]})


def test_every_address_has_a_row():
    models = {model._meta.model_name: model._meta.app_label for model in admin.site._registry}
    pages = ("changelist", "add", "change", "delete", "history")
    listed = {
        *PAGES,
        *(f"api:{name}" for name in API),
        *(f"admin:{name}" for name in ADMIN_SITE),
        "admin:auth_user_password_change",
    }
    listed |= {f"admin:{models[model]}_{model}_{page}" for model in ADMIN for page in pages}
    assert {name for name, _ in addresses()} == listed


@pytest.mark.any_database
def test_pages(world, subtests):
    for name, row in PAGES.items():
        expected = dict(zip(("GET", "POST"), row, strict=False))
        if name in ("login", "change-password", "forgot-password"):  # Django's form views take PUT for POST
            expected["PUT"] = expected["POST"]
        if name == "reset-password":  # it shows that a link is used up, whatever the method
            expected = dict.fromkeys(METHODS, EVERYONE)
        with subtests.test(name):
            check_each_method(world, page_url(world, name), expected)


@pytest.mark.any_database
def test_an_object_cannot_be_reached_through_another_regions_address(world):
    methods = {name: "GET" if row[0] else "POST" for name, row in PAGES.items() if row[2:] and name != "revoke-token"}
    assert [name for name, method in methods.items() if admitted(world, method, page_url(world, name, "other"))] == []


@pytest.mark.any_database
def test_api(world, subtests):
    for name, expected in API.items():
        found, arguments = world.objects[name.split("-")[0]], dict(addresses())[f"api:{name}"]
        url = reverse(f"api:{name}", kwargs={argument: getattr(found, argument) for argument in arguments})
        with subtests.test(name):
            check_each_method(world, url, expected)
            if name.endswith("-list"):
                assert world.clients["O"].get(url).json()["count"] == (name in ("region-list", "membership-list"))


@pytest.mark.any_database
def test_admin(world, subtests):
    for model in ADMIN:
        with subtests.test(model):
            check_in_the_admin(world, model)


def check_in_the_admin(world, model):
    found = world.objects[model]

    def url(page, *arguments):
        return reverse(f"admin:{found._meta.app_label}_{model}_{page}", args=arguments)

    writes = [url("add"), url("change", found.pk), url("delete", found.pk)]
    assert [admitted(world, "POST", address) for address in writes] == [set(who) for who in ADMIN[model]]
    assert [admitted(world, "GET", url(page, found.pk)) for page in ("change", "history")] == [set("SA")] * 2
    assert admitted(world, "GET", url("changelist")) == set("SAO")
    assert found not in world.clients["O"].get(url("changelist")).context["cl"].result_list


def test_every_page_opens_on_this_database(world):
    urls = [page_url(world, name) for name, row in PAGES.items() if "S" in row[0] and name != "status"]
    urls += [reverse(f"admin:{world.objects[model]._meta.app_label}_{model}_changelist") for model in ADMIN]
    assert [url for url in urls if world.clients["S"].get(url).status_code >= 400] == []


def test_the_rest_of_the_admin(world):
    autocomplete = "/admin/autocomplete/?app_label=dispatch&model_name=fault&field_name=camera"
    for url in (
        "/admin/",
        "/admin/dispatch/",
        "/admin/jsi18n/",
        "/admin/password_change/",
        "/admin/password_change/done/",
        autocomplete,
    ):
        assert admitted(world, "GET", url) == set("SAO"), url
    assert world.clients["O"].get(autocomplete).json()["results"] == []
    assert admitted(world, "POST", f"/admin/auth/user/{world.objects['user'].pk}/password/") == set("SA")
    root = User.objects.get(is_superuser=True)
    root.memberships.create(region=world.objects["region"], role="viewer")
    assert admitted(world, "POST", f"/admin/auth/user/{root.pk}/password/") == set("S")


def test_a_technician_sees_only_their_own_published_stops(world):
    draft, client = make.draft(world.objects["region"], make.ORDERS), world.clients["T"]
    assert [stop["camera"] for stop in client.get("/api/v1/stops/").json()["results"]] == ["A", "B", "C"]
    assert "Van 2" not in client.get(page_url(world, "sheet")).text
    for url in (f"/r/rio/plans/{draft.pk}/sheet/", f"/api/v1/stops/{make.stop(draft, 'A').pk}/"):
        assert client.get(url).status_code == 403


def test_logins_are_throttled(region, client):
    name = make.user(region, "viewer").username
    attempts = [
        client.post("/login/", {"username": name, "password": password}) for password in ["no"] * 5 + [make.PASSWORD]
    ]
    assert [response.status_code for response in attempts] == [200] * 4 + [429] * 2


def test_pages_carry_a_content_security_policy_and_debug_is_off(db, client):
    from dispatch import settings

    policy = client.get("/login/").headers["Content-Security-Policy"]
    assert "script-src 'self';" in f"{policy};"
    assert not settings.DEBUG
