"""The build cache: a folder for each content, built once and never half written."""

import contextlib
import errno
import hashlib
import json
import os
import platform
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import platformdirs

from gbcd_hls.errors import ToolError, lack_of_room

_CACHE_VERSION = "1"
_INVENTORY = ".inventory.json"
_PROBE_BYTES = 1 << 16
# How tools report it. The system's signal for a file that is too large has its own words.
_NO_ROOM = {os.strerror(code): code for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)} | {
    "File size limit exceeded": errno.EFBIG
}


def cache_folder() -> Path:
    return Path(os.environ.get("GBCD_CACHE_DIR") or platformdirs.user_cache_dir("gbcd-hls")).expanduser().absolute()


def _stamp(key_parts: Iterable[str | bytes]) -> str:
    digest = hashlib.sha256()
    for part in (_CACHE_VERSION, platform.system(), platform.machine(), *key_parts):
        data = part if isinstance(part, bytes) else part.encode(errors="surrogateescape")
        digest.update(b"%d:%b" % (len(data), data))
    return digest.hexdigest()[:20]


def cached_build(name: str, key_parts: Iterable[str | bytes], build: Callable[[Path], None]) -> Path:
    """The folder that `build` filled for these key parts, calling it only if no process has done so yet.

    `build` gets an empty folder whose path `make` can handle, and raises if it fails. The folder is moved afterwards,
    so nothing in it may depend on its path. Treat the result as read-only.
    """
    from filelock import FileLock

    entry = cache_folder() / f"{re.sub(r'[^A-Za-z0-9_-]', '_', name)}-{_stamp(key_parts)}"
    if _is_complete(entry):
        return entry
    lock = FileLock(f"{entry}.lock")
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except OSError as error:
        raise ToolError(
            f"cannot write to the build cache {entry.parent}: {error.strerror}. "
            "Set GBCD_CACHE_DIR to a writable folder with room"
        ) from error
    try:
        if not _is_complete(entry):
            with _explaining_lack_of_room(entry.parent):
                _build_entry(entry, build)
    finally:
        lock.release()
    return entry


@contextlib.contextmanager
def _explaining_lack_of_room(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ToolError) as error:
        code = next((code for words, code in _NO_ROOM.items() if words in str(error)), None)
        if code is None:
            raise
        raise ToolError(
            f"cannot build in the cache {folder}, or in the temporary folder {tempfile.gettempdir()}: "
            f"{os.strerror(code)}. {lack_of_room(OSError(code, ''))}. The cache may be deleted, and GBCD_CACHE_DIR "
            "and TMPDIR move the two"
        ) from error


@contextlib.contextmanager
def needing_room(folder: Path) -> Iterator[None]:
    """Raise OSError if outside tools have run out of room here. Some then leave a file cut short, and say nothing."""
    try:
        yield
    except ToolError:
        _check_room(folder)
        raise
    _check_room(folder)


def _check_room(folder: Path) -> None:
    largest = max((file.stat().st_size for file in folder.rglob("*") if file.is_file()), default=0)
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.seek(max(largest + 1 - _PROBE_BYTES, 0))  # a file that has reached the limit on sizes is cut short
            probe.write(bytes(min(largest + 1, _PROBE_BYTES)))
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from error


def _is_complete(entry: Path) -> bool:
    """Sizes are checked because cache cleaners remove single files, and a power cut can leave them empty."""
    try:
        sizes = json.loads((entry / _INVENTORY).read_bytes())
        return all((entry / name).stat().st_size == size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


def _build_entry(entry: Path, build: Callable[[Path], None]) -> None:
    for leftover in (entry, *entry.parent.glob(f"{entry.name}.partial-*")):
        shutil.rmtree(leftover, ignore_errors=True)
    # Every attempt has its own folder, because the compiler of a killed build may still be writing to the last one.
    with tempfile.TemporaryDirectory(
        prefix=f"{entry.name}.partial-", dir=entry.parent, ignore_cleanup_errors=True
    ) as attempt:
        staging = Path(attempt) / "build"
        if _suits_make(staging):
            staging.mkdir()
            with needing_room(staging):
                build(staging)
        else:
            plain = next(filter(_suits_make, map(Path, (tempfile.gettempdir(), "/tmp"))), None)
            with tempfile.TemporaryDirectory(prefix="gbcd-hls-", dir=plain, ignore_cleanup_errors=True) as detour:
                with needing_room(Path(detour)):
                    build(Path(detour))
                shutil.copytree(detour, staging, symlinks=True)
        sizes = {str(file.relative_to(staging)): file.stat().st_size for file in staging.rglob("*") if file.is_file()}
        (staging / _INVENTORY).write_text(json.dumps(sizes))
        staging.rename(entry)


def _suits_make(folder: Path) -> bool:
    return re.fullmatch(r"[A-Za-z0-9_./+-]+", str(folder.resolve())) is not None
