import json
from argparse import ArgumentParser
from typing import Any

from dispatch import display
from dispatch.errors import Refused
from dispatch.insight.simulation import MOST_DAYS, simulate
from dispatch.management import base
from dispatch.planning import wording
from optimizer.evaluate import CrewCosts


class Command(base.Command):
    help = "Plays working days under several dispatch policies, and prints what each loses. It stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--days", type=int, default=20, metavar="N", help="working days (default: %(default)s)")
        base.add_chance(parser)
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not 1 <= options["days"] <= MOST_DAYS:
            raise Refused(f"--days must be from 1 to {MOST_DAYS}.")
        base.check_rate(options["rate"])
        found = simulate(base.chosen_region(options["region"]), options["days"], options["seed"], options["rate"])
        if options["json"]:
            self.stdout.write(json.dumps(found))
            return
        source = base.source_of_faults(found["rate"])
        self.stdout.write(f"Simulated: {found['days']} working days, {found['faults']} faults {source}.")
        for policy, loss in sorted(found["policies"].items(), key=lambda entry: entry[1]):
            paid = wording.crew_costs(CrewCosts(*found["crew_costs"][policy].values()))
            parts = "".join(f"  {name}: {display.money(amount, found['currency'])} of it" for name, amount in paid)
            self.stdout.write(f"{policy:18} {display.money(loss, found['currency']):>16}{parts}")
        if found["rush_hours_assumed"]:
            self.stdout.write("Rush hours are assumed.")
