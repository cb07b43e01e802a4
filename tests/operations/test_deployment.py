"""The examples in `deploy/`, with only their names, paths and ports changed."""

import re
import runpy
import shlex
import subprocess
import sys
from datetime import time
from pathlib import Path

import pytest
import requests
from django.contrib.auth.hashers import PBKDF2PasswordHasher, make_password
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command, load_command_class

from dispatch.models import Plan
from tests import make
from tests.conftest import need
from tests.processes import eventually, free_port, listening

DEPLOY = Path(__file__).resolve().parents[2] / "deploy"
SPEEDCAM = str(Path(sys.executable).with_name("speedcam"))


def changed(name, changes):
    text = (DEPLOY / name).read_text()
    for old, new in changes.items():
        text = text.replace(old, str(new))
    return text


def commands(unit, instance=""):
    text = changed(unit, {"/opt/speedcam/bin/speedcam": SPEEDCAM, "%i": instance})
    return [shlex.split(line) for line in re.findall(r"^ExecStart=(.*)", text, re.MULTILINE)]


def nginx(folder, ports):
    """Gives its command."""
    key = ["-newkey", "rsa:2048", "-nodes", "-keyout", "privkey.pem", "-out", "fullchain.pem"]
    name = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([need("openssl"), "req", "-x509", *key, *name], cwd=folder, check=True, capture_output=True)
    changes = {f"listen {port}": f"listen 127.0.0.1:{ports[port]}" for port in ("80", "443")}
    changes |= {f":{port};": f":{ports[port]};" for port in ("8001", "8002")}
    site = changed("nginx.conf", changes | {"/etc/letsencrypt/live/dispatch.example.com": folder})
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    whole = f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {paths} {site} }}"
    (folder / "nginx.conf").write_text(whole)
    return need("nginx"), "-e", "stderr", "-c", folder / "nginx.conf"


def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for unit in (*DEPLOY.glob("*.service"), DEPLOY / "speedcam.target"):
        (tmp_path / unit.name).write_text(changed(unit.name, {"/opt/speedcam/bin/speedcam": SPEEDCAM}))
    verify = [need("systemd-analyze"), "verify", *map(str, tmp_path.iterdir())]
    done = subprocess.run(verify, capture_output=True, text=True, check=False)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "speedcam" in line]) == (0, [])


@pytest.mark.processes
@pytest.mark.any_database
def test_the_units_commands_serve_a_day_behind_nginx_and_outlive_one_web_server(installation):
    folder, ports = installation.folder, {port: str(free_port()) for port in ("80", "443", "8001", "8002")}
    url, region = f"https://localhost:{ports['443']}", make.day(make.live_region(planning_time=time(1)))
    given = changed("speedcam.env", {"/var/lib/speedcam": folder, "https://dispatch.example.com": url})
    installation.environment |= dict(re.findall(r"^(DISPATCH_\w+)=(.*)", given, re.MULTILINE))
    installation.redis()
    for command in commands("speedcam-migrate.service"):
        assert installation.spawn(*command).wait() == 0
    parts = {
        instance: installation.spawn(*commands(f"{unit}.service", ports.get(instance, instance))[0])
        for unit, instance in re.findall(r"(speedcam-\w+@?)(\w*)\.service", changed("speedcam.target", {}))
    }
    installation.spawn(*nginx(folder, ports))
    eventually(lambda: all(listening(int(port)) for port in ports.values()))
    eventually(Plan.objects.filter(state="published").exists)
    with requests.Session() as browser:
        browser.trust_env, browser.verify = False, str(folder / "fullchain.pem")
        assert eventually(lambda: (status := browser.get(f"{url}/status").json())["ok"] and status)["backup"]
        login = {"username": make.user(region, "dispatcher").username, "password": make.PASSWORD}
        User.objects.update(password=make_password(make.PASSWORD, hasher=PBKDF2PasswordHasher()))
        login["csrfmiddlewaretoken"] = browser.get(f"{url}/login/").cookies["csrftoken"]
        board = browser.post(f"{url}/login/", login, headers={"Origin": url})
        assert ("Van 1" in board.text, board.headers["Strict-Transport-Security"]) == (True, "max-age=31536000")
        headers = {"Origin": url, "X-CSRFToken": browser.cookies["csrftoken"]}
        file = {"file": ("big.csv", b"camera\n" + b" " * 5_000_000)}
        assert browser.post(f"{url}/api/v1/imports/", {"kind": "faults"}, files=file, headers=headers).ok
        installation.kill(parts["8001"])
        assert {browser.get(board.url).status_code for _ in range(4)} == {200}
        plain = browser.get(f"http://localhost:{ports['80']}/status", allow_redirects=False)
        assert plain.headers["Location"] == "https://localhost/status"


@pytest.mark.parametrize(
    ("choice", "expected"), [("NEITHER", (False, False)), ("SUBDOMAINS", (True, False)), ("PRELOAD", (True, True))]
)
def test_hsts_binds_other_sites_only_by_choice(monkeypatch, choice, expected):
    monkeypatch.setenv("DISPATCH_PUBLIC_URL", "https://dispatch.example.com")
    monkeypatch.setenv(f"DISPATCH_HSTS_{choice}", "1")
    settings = runpy.run_path(DEPLOY.parent / "dispatch" / "settings.py")
    assert (settings["SECURE_HSTS_INCLUDE_SUBDOMAINS"], settings["SECURE_HSTS_PRELOAD"]) == expected


@pytest.mark.parametrize("name", ["serve", "demo"])
def test_on_windows_it_points_to_wsl_before_it_does_anything(monkeypatch, name):
    command = load_command_class("dispatch", name)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(CommandError, match="WSL"):
        call_command(command)
