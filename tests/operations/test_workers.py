"""Real workers and schedulers, on both brokers, with things going wrong."""

import re
import signal
import subprocess
from datetime import time, timedelta

import pytest
import requests
from django.db import connection
from django.utils import timezone

from dispatch.models import Photo, Plan, Pulse, Run, Stop
from dispatch.operations.runner import KEPT_DYING
from tests import make
from tests.processes import answers, eventually, free_port, listening

pytestmark = pytest.mark.processes


@pytest.fixture
def site(installation):
    """SQLite goes with the embedded broker and PostgreSQL with Redis, as they are deployed. CI runs both."""
    installation.broker = installation.redis() if connection.vendor == "postgresql" else None
    installation.region = make.day(make.live_region())
    return installation


def send(site, *runs):
    """From a process with the installation's own broker, as its web server would."""
    keys = [run.pk for run in runs]
    code = f"from dispatch.planning.runs import *\nfor pk in {keys}: wake_worker(Run.objects.get(pk=pk))"
    assert site.run("shell", "-c", code).returncode == 0


def queued(region, kind=Run.Kind.OPTIMIZE, seconds=0.05, **fields):
    return Run.objects.create(region=region, date=region.today(), kind=kind, options={"time_limit": seconds}, **fields)


def reaches(run, state, **fields):
    return eventually(Run.objects.filter(pk=run.pk, state=state, **fields).exists)


def skip_the_wait():
    Run.objects.active().update(heartbeat=timezone.now() - timedelta(minutes=1))


def test_a_run_whose_worker_is_killed_is_picked_up_again_with_no_half_plan(site):
    worker, run = site.worker(), queued(site.region, seconds=600)
    send(site, run)
    reaches(run, "running", progress__gt=0)
    site.kill(worker)
    assert not Plan.objects.exists()
    Run.objects.update(options={"time_limit": 0.05})
    site.worker()
    reaches(run, "done", attempts=2)
    assert (Plan.objects.count(), Stop.objects.count()) == (1, 5)


@pytest.mark.any_database
def test_a_run_that_keeps_dying_stops_and_says_so(installation):
    run = queued(make.day(make.live_region()), seconds=600)
    for attempt in (1, 2, 3):
        skip_the_wait()
        worker = installation.worker()
        reaches(run, "running", attempts=attempt)
        installation.kill(worker)
    skip_the_wait()
    installation.worker()
    assert reaches(run, "failed", error=KEPT_DYING, attempts=3)


def test_a_task_delivered_twice_to_two_workers_makes_one_plan_and_regions_go_side_by_side(site):
    for _ in range(2):
        site.worker("--concurrency", "2")
    slow, quick = queued(make.day(make.live_region("other")), seconds=600), queued(site.region, seconds=0.5)
    send(site, slow, quick, quick)
    reaches(slow, "running")
    reaches(quick, "done", attempts=1)
    assert Plan.objects.count() == 1


def test_two_schedulers_that_were_off_at_planning_time_make_one_morning_plan(site):
    site.region.planning_time = time(1)
    site.region.save()
    site.worker()
    for _ in range(2):
        site.start("scheduler")
    eventually(Plan.objects.filter(state="published").exists)
    seen = timezone.now()
    eventually(Pulse.objects.filter(part="scheduler", at__gt=seen).exists)
    assert (Run.objects.count(), Plan.objects.count()) == (1, 1)


def test_a_worker_hears_of_a_new_fault_and_the_autopilot_publishes_it_with_no_scheduler(site):
    make.published(site.region, make.ORDERS)
    site.region.autopilot = True
    site.region.save()
    site.worker()
    make.broken(site.region, "N", -3)
    assert eventually(Stop.objects.filter(code="N", route__plan__state="published").exists)
    assert list(Plan.objects.values_list("why", flat=True)) == ["autopilot", "requested"]


@pytest.mark.any_database
def test_a_request_outlives_a_broker_that_is_down_and_comes_back_empty(site):
    site.worker()
    if site.broker:
        site.kill(site.broker)
    else:
        eventually((site.folder / "queue").exists)
        (site.folder / "queue").rename(site.folder / "gone")
        (site.folder / "queue").touch()
    send(site, run := queued(site.region))
    assert Run.objects.get().state == "queued"
    if site.broker:
        site.redis()
    else:
        (site.folder / "queue").unlink()
    skip_the_wait()
    assert reaches(run, "done")


@pytest.mark.any_database
def test_corrupt_queue_files_do_not_stop_the_worker(installation):
    (queue := installation.folder / "queue").mkdir()
    for number, content in enumerate([b"", b"\xff{", b"[1]", b'{"body": 1}']):
        (queue / f"{number}_x.quick.msg").write_bytes(content)
    send(installation, run := queued(make.day(make.live_region())))
    worker = installation.worker()
    reaches(run, "done")
    assert (worker.poll(), list(queue.iterdir())) == (None, [])


@pytest.mark.any_database
def test_proofs_wait_on_their_own_queue(site):
    plan = make.draft(site.region, make.ORDERS)
    proof, click = queued(site.region, Run.Kind.PROOF, 30, plan=plan), queued(site.region)
    send(site, proof, click)
    site.worker("--queue", "quick", "--concurrency", "1")
    reaches(click, "done")
    assert Run.objects.get(pk=proof.pk).state == "queued"
    site.worker("--queue", "long")
    assert reaches(proof, "done")


def children(process):
    listing = subprocess.run(["ps", "-wweo", "pid=,ppid=,args="], capture_output=True, text=True, check=True).stdout
    rows = (line.split(None, 2) for line in listing.splitlines())
    return {command: pid for pid, parent, command in rows if parent == str(process.pid)}


@pytest.mark.any_database
def test_serve_restarts_a_part_that_dies_and_stops_them_all(installation):
    server = installation.start("serve", "--port", port := free_port())
    eventually(lambda: answers(f"http://127.0.0.1:{port}/status"))
    before = children(server)
    subprocess.run(["kill", "-9", *before.values()], check=True)
    eventually(
        lambda: (
            len(now := children(server)) == 4
            and before.keys() == now.keys()
            and not {*now.values()} & {*before.values()}
        )
    )
    eventually(lambda: answers(f"http://127.0.0.1:{port}/healthz"))
    parts = children(server).values()
    server.send_signal(signal.SIGINT)
    assert server.wait(make.PATIENCE) == 0
    assert not listening(port)
    assert subprocess.run(["ps", "-p", ",".join(parts)], capture_output=True, check=False).returncode == 1


@pytest.mark.any_database
def test_the_demo_shows_a_full_day_and_keeps_clear_of_real_data(installation):
    demo = installation.start("demo", "--port", port := free_port())
    password = eventually(lambda: re.search(r"Password: (\S+)", installation.log.read_text()))[1]
    with requests.Session() as browser:
        token = browser.get(login := f"http://127.0.0.1:{port}/login/").cookies["csrftoken"]
        page = browser.post(login, {"username": "demo", "password": password, "csrfmiddlewaretoken": token}).text
    assert 18 <= page.count('<li class="stop pending"') <= 22  # its day follows the real clock, so a few may wait
    assert ("Invented data" in page, "against manual" in page) == (True, True)
    assert "running already" in installation.run("demo", "--port", free_port()).stderr
    demo.terminate()
    assert (demo.wait(make.PATIENCE), Plan.objects.count()) == (0, 0)


def test_a_backup_taken_while_it_runs_restores_everything(installation):
    plan = make.published(make.day(make.live_region()), make.ORDERS)
    url, saved, photo = installation.web(), installation.folder / "saved", make.photo(plan, "A")
    image = bytes(photo.photo.image)
    installation.worker()
    assert installation.run("backup", saved).returncode == 0
    assert "exists already" in installation.run("backup", saved).stderr
    make.tap(plan, "A", "fixed")
    make.tap(plan, "A", "undo", undoes=photo.key)
    assert "not a backup" in installation.run("restore", installation.log, "--noinput").stderr
    assert "Nothing was restored" in installation.run("restore", saved).stderr
    assert plan.region.faults.open().count() == 4
    restored = installation.run("restore", saved, "--noinput")
    assert restored.returncode == 0, restored.stderr
    assert (plan.region.faults.open().count(), Plan.objects.get().cost, answers(f"{url}/healthz")) == (
        5,
        plan.cost,
        True,
    )
    assert bytes(Photo.objects.get().image) == image
    assert make.broken(plan.region, "New").pk


@pytest.mark.any_database
def test_the_documented_production_setting_passes_djangos_deployment_check(installation):
    installation.environment |= {"DISPATCH_PUBLIC_URL": "https://dispatch.example.com", "DISPATCH_SECRET_KEY": ""}
    checked = installation.run("check", "--deploy", "--fail-level", "WARNING")
    assert checked.returncode == 0, checked.stderr
    assert (installation.folder / "secret_key").stat().st_mode & 0o077 == 0
