import json
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dispatch import display
from dispatch.exchange import statements
from dispatch.management import base
from dispatch.money.lines import month_name
from dispatch.money.statement import Statement, close_month, last_month, parse_month, statement
from dispatch.work.verification import follow_verifications


class Command(base.Command):
    help = "Prints a month's statement for the client, or closes the month."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--month", metavar="YYYY-MM", help="default: last month")
        parser.add_argument("--close", action="store_true", help="freeze it; later corrections go into the next")
        parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="also write it as an XLSX file")
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        region = base.chosen_region(options["region"])
        month = parse_month(options["month"]) if options["month"] else last_month(region)
        follow_verifications(region)  # there may be no scheduler to do it
        found = (close_month if options["close"] else statement)(region, month)
        if options["output"]:
            options["output"].write_bytes(statements.to_workbook(found))
        self.stdout.write(json.dumps(statements.to_dict(found)) if options["json"] else "\n".join(_described(found)))


def _described(found: Statement) -> Iterator[str]:
    state = "closed" if found.closed_at else "provisional"
    yield f"{found.region}, {month_name(found.month)} ({state}{', invented data' * found.region.invented})"
    width = max([len("Camera"), *(len(line.code) for line in found.lines)])
    names = ("fee", "deductions", "adjustment", "payable")
    yield f"{'Camera':{width}}{'Available':>12}" + "".join(f"{name.title():>16}" for name in names)
    rows = [(line.code, line.availability, [getattr(line, name) for name in names]) for line in found.lines]
    for code, share, amounts in (*rows, ("Total", found.availability, list(map(found.total, names)))):
        available = "-" if share is None else display.percent(share, 2)
        yield f"{code:{width}}{available:>12}" + "".join(f"{display.number(cents / 100, 2):>16}" for cents in amounts)
