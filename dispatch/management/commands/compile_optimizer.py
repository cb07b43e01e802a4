from typing import Any

import optimizer.campaign
from dispatch.management import base


class Command(base.Command):
    help = "Compiles the optimizer for this machine, unless that is done. Workers do so as they need it."
    needs_tables = False

    def handle(self, *args: Any, **options: Any) -> None:
        optimizer.warm_up()
        optimizer.campaign.warm_up()
