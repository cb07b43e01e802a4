"""The embedded broker: kombu's filesystem transport, made safe against half-written and corrupt messages."""

import logging
import time
import uuid
from functools import cached_property
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

log = logging.getLogger(__name__)


class Channel(filesystem.Channel):
    supports_fanout = False  # nothing here broadcasts, and so no routing table is kept on disk

    @cached_property
    def data_folder_in(self) -> Path:
        folder = Path(self.transport_options["folder"])
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def get_table(self, exchange: str) -> Any:
        return self.state.exchanges[exchange]["table"]

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        self.data_folder_in.mkdir(parents=True, exist_ok=True)
        draft = self.data_folder_in / f"{time.time_ns()}_{uuid.uuid4()}.{queue}.draft"
        draft.write_text(dumps(payload))
        draft.rename(draft.with_suffix(".msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in sorted(self.data_folder_in.glob(f"*.{queue}.msg")):
            try:
                content = path.read_bytes()
                path.unlink()  # of several workers, only one succeeds
                payload = loads(content.decode())
                self.Message(payload, channel=self)
            except FileNotFoundError:
                continue
            except (ValueError, KeyError, TypeError, AttributeError):
                log.warning("Dropped the corrupt message %s. Its run is in the database and will be sent again.", path)
            else:
                return payload
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
