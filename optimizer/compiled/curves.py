"""Running totals of figures that change by the hour, as kernels read them: broken lines, all in one array.

A job's curve is what it has lost by each minute. A crew's is the free road that it could have driven by then.
"""

from math import inf

from optimizer.compiled.jit import Records, helper, inlined, layout, records
from optimizer.steps import Steps, spans

PIECE = layout(since=float, until=float, rate=float, level=float)  # the total at minute t is level + rate x t
# Fields of a curve's owner. Steps are mostly an hour apart, so one product nearly always finds a minute's piece.
CURVE = {"first_piece": int, "later_pieces": float, "piece_origin": float, "pieces_a_minute": float}
Curve = tuple[int, float, float, float]
STRAIGHT: Curve = (0, 0.0, 0.0, 0.0)


class Curves:
    def __init__(self) -> None:
        self.pieces: list[tuple[float, float, float, float]] = []

    def add(self, steps: Steps, before: float, begin: float, end: float, total: float) -> Curve:
        """A curve that has `total` at `begin`, and runs straight on outside that span."""
        found = list(spans(steps, before, begin, max(end, begin + 1)))
        if len({rate for *_, rate in found}) == 1:
            return STRAIGHT
        first, last = len(self.pieces), len(found) - 1
        for index, (since, until, rate) in enumerate(found):
            self.pieces.append((since if index else -inf, until if index < last else inf, rate, total - rate * since))
            total += rate * (until - since)
        apart = (found[-1][0] - found[1][0]) / (last - 1) if last > 1 else found[1][0] - begin
        return first, last, found[1][0] - apart, 1 / max(apart, 1e-6)

    def as_records(self) -> Records:
        pieces = records(len(self.pieces), PIECE)
        pieces[:] = self.pieces
        return pieces


@inlined
def piece_at(pieces: Records, owner: Records, minute: float) -> int:
    guess = min(max((minute - owner.piece_origin) * owner.pieces_a_minute, 0.0), owner.later_pieces)
    index = owner.first_piece + int(guess)
    while minute > pieces[index].until:
        index += 1
    while minute < pieces[index].since:
        index -= 1
    return int(index)


@helper
def total_at(pieces: Records, owner: Records, minute: float) -> float:
    piece = pieces[piece_at(pieces, owner, minute)]
    return float(piece.level + piece.rate * minute)


@helper
def rate_at(pieces: Records, owner: Records, minute: float) -> float:
    return float(pieces[piece_at(pieces, owner, minute)].rate)


@helper
def minute_after(pieces: Records, owner: Records, minute: float, amount: float) -> float:
    """When the total has grown by `amount`. The curve must always rise."""
    index = piece_at(pieces, owner, minute)
    total = pieces[index].level + pieces[index].rate * minute + amount
    while pieces[index].level + pieces[index].rate * pieces[index].until < total:
        index += 1
    return max(minute, float((total - pieces[index].level) / pieces[index].rate))
