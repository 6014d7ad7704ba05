"""The counts of an unfinished simulation, in a file."""

import contextlib
import hashlib
import json
import time
from dataclasses import asdict, fields, is_dataclass
from pathlib import Path
from typing import Any

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.description import describe
from gbcd_hls.io.outputs import check_file, marker, write_file
from gbcd_hls.io.yamlfile import check_version
from gbcd_hls.link.statistics import Point

FORMAT_VERSION = 1
_KIND = "checkpoint"
_SAVE_SECONDS = 2.0


def settings_of(detector: Any) -> dict[str, Any]:
    """A detector's part of a checkpoint's identity. Unlike its `repr`, this includes a parameter table's sets."""
    return {name: _changed(value) if is_dataclass(value) else value for name, value in _changed(detector).items()}


def _changed(settings: Any) -> dict[str, Any]:
    """The fields, but for those that are newer than release 1 and at their defaults."""
    if not is_dataclass(settings):
        return vars(settings)
    kept = [x.name for x in fields(settings) if "added" not in x.metadata or getattr(settings, x.name) != x.default]
    values = {name: getattr(settings, name) for name in kept}
    if isinstance(settings, Design):
        values |= {name: _Spelling(values[name]) for name in ("word_lengths", "schedule")}
        values |= {"kernels": describe(settings).digest} if settings.kernels else {}
    return values


class _Spelling:
    """A dataclass's `repr`, with only its `_changed` fields."""

    def __init__(self, settings: Any) -> None:
        self._settings = settings

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in _changed(self._settings).items())
        return f"{type(self._settings).__name__}({values})"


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
        except InputError:
            raise
        except (ValueError, RecursionError, LookupError, TypeError) as error:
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
