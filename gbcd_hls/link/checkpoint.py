"""The counts of an unfinished simulation, in a file."""

import contextlib
import hashlib
import json
import time
from dataclasses import asdict
from pathlib import Path

from gbcd_hls.errors import InputError
from gbcd_hls.io.outputs import check_file, marker, write_file
from gbcd_hls.io.yamlfile import check_version
from gbcd_hls.link.statistics import Point

FORMAT_VERSION = 1
_KIND = "checkpoint"
_SAVE_SECONDS = 2.0


class Checkpoint(contextlib.AbstractContextManager["Checkpoint"]):
    """Saves every few seconds, and on leaving the context for any reason.

    The file is named after the simulation's `identity`, so that other settings neither take it up nor destroy it.
    """

    def __init__(self, beside: Path, identity: str) -> None:
        digest = hashlib.sha256(identity.encode(errors="backslashreplace")).hexdigest()[:12]
        self.path = beside.with_name(f"{beside.stem}.{digest}.checkpoint")
        self._unsaved: list[dict[str, object]] = []
        self._saved_at = time.monotonic()

    def load(self, fresh: list[Point]) -> list[Point]:
        """The saved counts of these points, or the points themselves if there are none."""
        if not self.path.exists():
            return fresh
        damaged = InputError(f"{self.path} is damaged. Delete it to start the simulation afresh")
        try:
            document = json.loads(self.path.read_bytes())
            check_version(document["version"], FORMAT_VERSION, str(self.path))
            points = [Point(**entry) for entry in document["points"]]
        except (json.JSONDecodeError, UnicodeError, LookupError, TypeError) as error:
            raise damaged from error
        if [(point.detector, point.snr_db) for point in points] != [(point.detector, point.snr_db) for point in fresh]:
            raise damaged
        return points

    def update(self, points: list[Point]) -> None:
        # A copy, because an interrupt may arrive while a point is half updated.
        self._unsaved = [asdict(point) for point in points]
        if time.monotonic() - self._saved_at >= _SAVE_SECONDS:
            self._save()

    def remove(self) -> None:
        check_file(self.path, _KIND)
        self.path.unlink(missing_ok=True)

    def __exit__(self, *_: object) -> None:
        self._save()

    def _save(self) -> None:
        if self._unsaved:
            document = {"format": marker(_KIND), "version": FORMAT_VERSION, "points": self._unsaved}
            write_file(self.path, _KIND, json.dumps(document))
        self._unsaved, self._saved_at = [], time.monotonic()
