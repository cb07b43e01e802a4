from typing import Any

from dispatch.management import base
from dispatch.operations.pruning import prune


class Command(base.Command):
    help = "Thins out old drafts, runs, logins and photos now. The scheduler does so every hour."

    def handle(self, *args: Any, **options: Any) -> None:
        prune()
        self.stdout.write("Done.")
