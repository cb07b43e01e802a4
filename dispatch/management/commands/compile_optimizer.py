from typing import Any

import optimizer
from dispatch.management import base


class Command(base.Command):
    help = "Compiles the optimizer for this machine, unless that is done. Workers do the same as they start."
    needs_tables = False

    def handle(self, *args: Any, **options: Any) -> None:
        optimizer.warm_up()
