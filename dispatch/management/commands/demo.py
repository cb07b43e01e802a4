import os
import sys
from typing import Any

from django.conf import settings
from django.db import connection
from filelock import FileLock, Timeout

from dispatch.cli import command_line
from dispatch.errors import Refused
from dispatch.management.commands import serve
from dispatch.operations.demo import seed

INSIDE = "DISPATCH_DEMO_DIR"
REAL_SETTINGS = (
    "DATABASE_URL",
    "CELERY_BROKER_URL",
    "DISPATCH_BACKUP_DIR",
    "DISPATCH_EMAIL_URL",
    "DISPATCH_GOOGLE_KEY",
    "DISPATCH_OSRM_URL",
    "DISPATCH_PUBLIC_URL",
    "DISPATCH_SECRET_KEY",
)


class Command(serve.Command):
    help = "Serves an invented company in Rio, made afresh each time, in a database of its own."

    def handle(self, *args: Any, **options: Any) -> None:
        if os.environ.get(INSIDE) != str(settings.DATA_DIR):
            _start_again_apart(options["host"], options["port"])
        try:
            with FileLock(settings.DATA_DIR / "demo.lock", timeout=0):
                connection.close()
                for stale in (*settings.DATA_DIR.glob("db.sqlite3*"), *settings.DATA_DIR.glob("queue/*")):
                    stale.unlink()
                super().handle(*args, **options)
        except Timeout:
            raise Refused("The demo is running already. Stop it first.") from None

    def prepare(self) -> str:
        self.say("Inventing four weeks of work...")
        password = seed()
        return f"Login: demo\nPassword: {password}\nA technician's phone: van1, with the same password.\n"


def _start_again_apart(host: str, port: int) -> None:
    """Settings are read once, so a new process is the sure way to keep clear of the real database and broker."""
    folder = str(settings.DATA_DIR / "demo")
    environment = {name: value for name, value in os.environ.items() if name not in REAL_SETTINGS}
    command = command_line("demo", "--host", host, "--port", str(port))
    os.execve(sys.executable, command, environment | {"DISPATCH_DATA_DIR": folder, INSIDE: folder})
