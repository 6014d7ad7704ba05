"""The build cache: a folder for each content, built once and never half written."""

import hashlib
import json
import os
import platform
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import platformdirs

from gbcd_hls.errors import ToolError

_CACHE_VERSION = "1"
_INVENTORY = ".inventory.json"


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
            f"cannot write to the build cache {entry.parent}: {error.strerror}. Set GBCD_CACHE_DIR to a writable folder"
        ) from error
    try:
        if not _is_complete(entry):
            _build_entry(entry, build)
    finally:
        lock.release()
    return entry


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
            build(staging)
        else:
            plain = next(filter(_suits_make, map(Path, (tempfile.gettempdir(), "/tmp"))), None)
            with tempfile.TemporaryDirectory(prefix="gbcd-hls-", dir=plain, ignore_cleanup_errors=True) as detour:
                build(Path(detour))
                shutil.copytree(detour, staging, symlinks=True)
        sizes = {str(file.relative_to(staging)): file.stat().st_size for file in staging.rglob("*") if file.is_file()}
        (staging / _INVENTORY).write_text(json.dumps(sizes))
        staging.rename(entry)


def _suits_make(folder: Path) -> bool:
    return re.fullmatch(r"[A-Za-z0-9_./+-]+", str(folder.resolve())) is not None
