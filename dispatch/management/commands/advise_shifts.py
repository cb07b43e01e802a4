import json
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import time
from typing import Any

from dispatch import display
from dispatch.errors import Refused
from dispatch.insight.shifts import EARLIEST, LATEST, NOW, advise
from dispatch.insight.shifts.wording import days_of, title_of
from dispatch.management import base


def clock(text: str) -> str:
    return f"{time.fromisoformat(text.zfill(5)):%H:%M}"


class Command(base.Command):
    help = "Searches by simulation for the shift starts that lose least. It stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        base.add_chance(parser)
        parser.add_argument(
            "--earliest", type=clock, default=EARLIEST, metavar="HH:MM", help="start of a shift (default: %(default)s)"
        )
        parser.add_argument(
            "--latest", type=clock, default=LATEST, metavar="HH:MM", help="end of a shift (default: %(default)s)"
        )
        parser.add_argument("--keep", action="append", default=[], metavar="NAME", help="a technician whose hours stay")
        parser.add_argument("--weekend", action="store_true", help="also try moving working days into the weekend")
        parser.add_argument("--one-more", action="store_true", help="also try one more van")
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        base.check_rate(options["rate"])
        region = base.chosen_region(options["region"])
        ids = dict(region.technicians.filter(active=True).values_list("name", "pk"))
        for name in set(options["keep"]) - ids.keys():
            raise Refused(f"There is no technician {name!r}.")
        chosen = {name: options[name] for name in ("seed", "rate", "earliest", "latest", "weekend", "one_more")}
        found = advise(region, fixed=[ids[name] for name in options["keep"]], **chosen)
        self.stdout.write(json.dumps(found) if options["json"] else "\n".join(_described(found)))


def _described(found: dict[str, Any]) -> Iterator[str]:
    yield f"Simulated: measured on {found['weeks']} weeks of faults {base.source_of_faults(found['rate'])}."
    for roster in found["rosters"]:
        gain = f", gains {display.percent(roster['share'])} ± {display.percent(roster['spread'])}"
        loss = display.money(roster["loss"], found["currency"])
        yield f"\n{title_of(roster)}: loses {loss} a week{gain * (roster['kind'] != NOW)}"
        for shift in roster["shifts"]:
            name = shift["technician"] or f"A new van like {shift['like']}"
            yield f"  {name:24} {shift['start']}-{shift['end']}  {days_of(shift['days'])}"
    for name in found["outside_limits"]:
        yield f"{name} now works outside the limits, so every other roster moves them. --keep leaves their hours."
    for name in found["never_planned"]:
        yield f"{name} works only on days that get no plan, and is not counted."
    for name in found["too_long"]:
        yield f"The shift of {name} is longer than the limits allow, and was left as it is."
