import os
import warnings
from argparse import ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning

from dispatch.celery import app
from dispatch.management import base
from dispatch.planning.runs import LONG, QUICK


class Command(base.Command):
    help = "Runs a Celery worker alone. Any number may run, on any machines that reach the database and the broker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--queue", action="append", choices=(QUICK, LONG),
            help=f"{QUICK} for plans and imports, {LONG} for proofs and simulations (default: both)",
        )  # fmt: skip
        parser.add_argument(
            "--concurrency", type=int, default=4,
            help="runs at once on each queue, and as many morning plans and replans besides (default: %(default)s)",
        )  # fmt: skip

    def handle(self, *args: Any, **options: Any) -> None:
        # Celery warns root of pickled messages. These are JSON, and containers often have no other user.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        queues = ",".join(options["queue"] or (QUICK, LONG))
        settings = [f"--queues={queues}", f"--concurrency={options['concurrency']}", f"--hostname={os.getpid()}@%h"]
        app.worker_main(["--quiet", "worker", "--without-mingle", "--without-gossip", "--without-heartbeat", *settings])
