from typing import Any

from dispatch.celery import app
from dispatch.management import base


class Command(base.Command):
    help = "Runs the scheduler, Celery beat, alone. A second one does no harm."

    def handle(self, *args: Any, **options: Any) -> None:
        app.start(["--quiet", "beat"])
