"""What is hard to believe in a register: traffic that no road carries, and cameras that move or are stored twice."""

from collections.abc import Mapping
from statistics import median

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells.words import quoted
from dispatch.exchange.columns.column import Column
from dispatch.exchange.columns.header import DAILY
from dispatch.exchange.directory import Directory
from dispatch.exchange.report import Report
from dispatch.models import Camera

MOST_DAILY = 400_000  # vehicles; about what the busiest motorways carry, over all their lanes
MOST_IN_A_LANE = 60_000  # a full lane, day and night
MOST_USUAL_FINES = 200
MOST_USUAL = 150_000  # for half of a register's cameras
MOVED = 100  # metres
DOUBLED = 15
MANY = 0.2  # of the file's cameras


def check_traffic(report: Report, cameras: Mapping[int, Camera]) -> None:
    daily = {row: camera.daily_traffic for row, camera in cameras.items() if camera.daily_traffic}
    for row, vehicles in daily.items():
        if vehicles > (MOST_IN_A_LANE * cameras[row].lanes if cameras[row].lanes > 1 else MOST_DAILY):
            report.warn(row, _("%s vehicles a day is more than a road can carry") % display.number(vehicles))
    if daily and (usual := median(daily.values())) > MOST_USUAL:
        caution = _("Half of the cameras have %s vehicles a day or more. If these are totals, state of how many days.")
        report.cautions.append(caution % display.number(usual))


def check_fines(report: Report, cameras: Mapping[int, Camera], column: Column, days: float | None) -> None:
    for row, camera in cameras.items():
        if camera.daily_fines and camera.daily_traffic and camera.daily_fines > camera.daily_traffic:
            report.warn(row, _("it has more fines than vehicles"))
    fines = [camera.daily_fines for camera in cameras.values() if camera.daily_fines]
    if fines and not days and not column.header.says(DAILY):
        remarks = report.cautions if median(fines) > MOST_USUAL_FINES else report.notes
        remarks.append(_("%s was taken as one day's fines. If these are totals, state of how many days.") % column.name)


def check_moves(report: Report, moves: Mapping[int, tuple[Camera, float]], known: int) -> int:
    """Returns how many have moved by more than a correction would."""
    far = {row: move for row, move in moves.items() if move[1] > MOVED}
    for row, (camera, metres) in far.items():
        names = {"code": quoted(camera.code), "km": display.number(metres / 1000, 1)}
        report.warn(row, _("it moves the stored camera %(code)s by %(km)s km") % names)
    if len(far) > max(1, MANY * known):
        caution = _("It moves %(moved)s of %(known)s stored cameras. Is the code column the one that was used before?")
        report.cautions.append(caution % {"moved": display.number(len(far)), "known": display.number(known)})
    return len(far)


def check_doubles(report: Report, cameras: Mapping[int, Camera], directory: Directory) -> None:
    """A new camera may stand beside one that the file also lists. Beside one that it does not, it may be that one."""
    new = {row: camera for row, camera in cameras.items() if camera.pk is None}
    listed, doubles = {camera.pk for camera in cameras.values()}, 0
    for row, camera in new.items() if len(listed - {None}) < len(directory.cameras) else ():
        if twin := next((each for each in directory.near(camera.position, DOUBLED) if each.pk not in listed), None):
            names = {"code": quoted(camera.code), "twin": quoted(twin.code)}
            report.warn(row, _("%(code)s is new, but may double the stored camera %(twin)s at that place") % names)
            doubles += 1
    if doubles > max(1, MANY * len(cameras)):
        caution = _("%s new cameras stand where stored ones do. Is the code column the one that was used before?")
        report.cautions.append(caution % display.number(doubles))
