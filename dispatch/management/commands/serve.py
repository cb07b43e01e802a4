import sys
from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

import optimizer
from dispatch.management import base
from dispatch.operations.supervisor import check_port, supervise


class Command(base.Command):
    help = "Migrates, then runs the web server, the workers and the scheduler, and restarts any that dies."
    needs_tables = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        base.add_address(parser)

    def execute(self, *args: Any, **options: Any) -> Any:
        if sys.platform == "win32":  # it has neither the signals nor the sessions that the parts are stopped by
            raise CommandError("This cannot run on Windows itself. Run it in WSL, which `wsl --install` sets up.")
        return super().execute(*args, **options)

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = options["host"], options["port"]
        check_port(host, port)
        call_command("migrate", verbosity=0)
        optimizer.warm_up()
        login = self.prepare()
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        supervise(host, port, self.say, lambda: self.say(f"Ready at {address}\n{login}Ctrl-C stops it."))

    def prepare(self) -> str:
        """Returns what to say about logging in."""
        return "" if User.objects.exists() else "Nobody can log in yet. Run `speedcam createsuperuser`.\n"

    def say(self, message: str) -> None:
        self.stdout.write(message)
        self.stdout.flush()
