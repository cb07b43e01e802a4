"""What downtime cost, by the terms of its time."""

import numpy as np
from numpy.typing import NDArray

from dispatch.money.calendar import Exposure
from dispatch.money.downtime import Downtime, Pieces
from dispatch.money.loss import Losses, fines_of
from dispatch.money.ticks import EPOCH, PER_HOUR, PER_MINUTE, TICK, Integers, tick

CHUNK = 4000  # pieces priced at once


def lost(downtime: Downtime, losses: Losses) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Money, for each piece of downtime and for each that is past its deadline."""
    contract, down = downtime.contract, downtime.down
    terms = [contract.at(start) for start in downtime.eras.tolist()]
    months = [contract.calendar.month(contract.region.date_at(EPOCH + int(at) * TICK)) for at in downtime.eras]
    broken, row = np.unique(down.camera, return_inverse=True)
    cameras = [downtime.cameras[at] for at in broken]
    volume, era = losses.volumes.of(cameras), _era(downtime, down)

    per_fine = np.array([fines_of(volume, each)[1] * each.fine_value * each.company_share for each in terms])
    penalty = np.array([each.penalty_per_hour for each in terms]) / PER_HOUR
    fee = np.array([each.fee_per_lane_month for each in terms]) / [tick(end) - tick(begin) for begin, end in months]
    takings = issued(downtime, fines_of(volume, terms[0])[0], row) * per_fine[era] * down.share
    forfeits = down.length * ~down.excused * (penalty[era] * down.share + fee[era] * down.lanes_down)
    stated = np.array([camera.loss_per_hour for camera in cameras], np.float64)[row]
    money = np.where(np.isnan(stated), takings + forfeits, stated * down.share * down.length / PER_HOUR)
    late_penalty = np.array([each.late_penalty_per_hour for each in terms])[_era(downtime, downtime.late)]
    return money, downtime.late.length * late_penalty / PER_HOUR


def _era(downtime: Downtime, pieces: Pieces) -> Integers:
    return np.searchsorted(downtime.eras, pieces.begin, "right") - 1


def issued(downtime: Downtime, per_hour: NDArray[np.float64], row: Integers) -> NDArray[np.float64]:
    """What each piece's camera would have counted in it, given its `row` of hourly rates."""
    down = downtime.down
    totals = per_hour[row, 0] * down.length / PER_MINUTE  # which is all there is to it if every hour is alike
    if len(uneven := np.flatnonzero(np.ptp(per_hour, axis=1)[row])):
        exposure = Exposure(downtime.contract.calendar, downtime.begin, downtime.end)
        begins, ends = ((times - downtime.edges[0]) / PER_MINUTE for times in (down.begin, down.end))
        for part in (uneven[start : start + CHUNK] for start in range(0, len(uneven), CHUNK)):
            totals[part] = np.einsum("ij,ij->i", exposure.between(begins[part], ends[part]), per_hour[row[part]])
    return np.asarray(totals / 60)
