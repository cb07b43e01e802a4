"""Moments as whole milliseconds since 1970, in which many can be added up at once and exactly."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import BigIntegerField, Func, QuerySet
from numpy.typing import NDArray

Integers = NDArray[np.int64]

EPOCH, TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(milliseconds=1)
PER_MINUTE, PER_HOUR = 60_000, 3_600_000
NEVER = 2**52  # after any moment, and still exact as a float


def tick(moment: datetime | None) -> int:
    return NEVER if moment is None else (moment - EPOCH + TICK / 2) // TICK


def ticks(moments: Iterable[datetime | None]) -> Integers:
    return np.array([tick(moment) for moment in moments], np.int64)


def moment_of(tick: int) -> datetime | None:
    return None if tick >= NEVER else EPOCH + int(tick) * TICK


class Ticks(Func):
    """A column of moments, converted by the database. Python takes longer to parse them than to price them."""

    template = f"COALESCE(ROUND(EXTRACT(EPOCH FROM %(expressions)s) * 1000), {NEVER})::bigint"
    output_field = BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = f"COALESCE(ROUND((JULIANDAY(%(expressions)s) - 2440587.5) * 86400000), {NEVER})"
        return self.as_sql(compiler, connection, template=template, **context)


def columns_of(rows: QuerySet[Any], *fields: Any) -> NDArray[np.float64]:
    """An array for each of these numeric fields, with NaN for null."""
    with connection.cursor() as cursor:
        cursor.execute(*rows.order_by().values_list(*fields).query.sql_with_params())
        return np.array(cursor.fetchall(), np.float64).reshape(-1, len(fields)).T
