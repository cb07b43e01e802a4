"""Telling dispatchers of the troubles that they asked about, each once."""

import logging
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.access import DISPATCH, regions_for
from dispatch.errors import Refused
from dispatch.links import board_url
from dispatch.models import AlertChoice, Region, SentAlert
from dispatch.operations.health import SILENT_AFTER, take_turn
from dispatch.operations.troubles import Trouble, Troubles
from dispatch.push.outbox import notify

MOST_LINES = 4  # in one notification

log = logging.getLogger(__name__)


@transaction.atomic
def choose_alerts(user: User, kinds: Collection[str]) -> None:
    for unknown in set(kinds).difference(AlertChoice.Kind.values):
        raise Refused(_("There is no alert called %s.") % unknown)
    user.alert_choices.all().delete()
    AlertChoice.objects.bulk_create([AlertChoice(user=user, kind=kind) for kind in set(kinds)], ignore_conflicts=True)


def alert_dispatchers() -> None:
    """Reading a day takes too long for every tick, so it looks again only once its last pulse has faded."""
    choices = AlertChoice.objects.filter(user__subscriptions__login__expire_date__gt=timezone.now()).distinct()
    if not choices.exists() or not take_turn("alerts", SILENT_AFTER):
        return
    asked: dict[Region, list[AlertChoice]] = defaultdict(list)
    for choice in choices.select_related("user"):
        for region in regions_for(choice.user, DISPATCH):
            asked[region].append(choice)
    for region, own in asked.items():
        try:
            _alert(region, own)
        except Exception:
            log.exception("Region %s could not be checked for alerts; the others go on.", region.slug)


def _alert(region: Region, choices: Sequence[AlertChoice]) -> None:
    troubles = Troubles(region)
    found = {kind: troubles.of(kind) for kind in {choice.kind for choice in choices}}
    for choice in choices:
        sent = SentAlert.objects.filter(user=choice.user, kind=choice.kind)
        known = set(sent.filter(subject__in=[each.subject for each in found[choice.kind]]).values_list("subject"))
        if fresh := [each for each in found[choice.kind] if (each.subject,) not in known]:
            _tell(region, choice, fresh)


@transaction.atomic
def _tell(region: Region, choice: AlertChoice, troubles: Sequence[Trouble]) -> None:
    """Of two ticks at once, a unique constraint lets one through."""
    sent = partial(SentAlert.objects.get_or_create, user=choice.user, kind=choice.kind)
    if fresh := [each for each in troubles if sent(subject=each.subject)[1]]:
        words = partial(_words, region, choice, fresh)
        notify(choice.user_id, f"{choice.kind} {fresh[0].subject}", words, board_url(region, fresh[0].day))


def _words(region: Region, choice: AlertChoice, troubles: Sequence[Trouble]) -> tuple[str, str]:
    lines = [trouble.line() for trouble in troubles[:MOST_LINES]]
    if more := len(troubles) - len(lines):
        lines.append(_("More on the board: %s") % more)
    return f"{choice.get_kind_display()} · {region.name}", "\n".join(lines)
