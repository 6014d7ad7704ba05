"""Writing results whole or not at all, and never over something that we did not generate.

A file is ours if it carries `marker(kind)` near its start or end. In a folder, a file is ours if the folder's manifest
has its checksum, so one that the user has edited no longer is.
"""

import contextlib
import hashlib
import json
import os
import shutil
import sys
import tempfile
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path

from gbcd_hls.errors import InputError, lack_of_room
from gbcd_hls.io.yamlfile import check_version

Content = str | bytes | Callable[[Path], object]
"""Text, bytes, or a function that writes to the path it is given, which has the output's suffix."""

_MANIFEST_VERSION = 1
_MARKER_REACH = 1 << 16
_Checksums = dict[str, list[str]]


def marker(kind: str) -> str:
    """What a file of this kind must contain: as the value of `format` in JSON or YAML, in a comment, or as metadata."""
    return f"gbcd-hls:{kind}"


def check_file(path: str | Path, kind: str) -> None:
    """Raise now if `write_file` would refuse this path, so that no work is wasted."""
    path = Path(path)
    if _is_stream(path):
        return
    _check_writable(path)
    if path.exists() and path.stat().st_size > 0 and not _has_marker(path, kind):
        raise InputError(
            f"{path} exists and is not an earlier {kind} output of gbcd-hls. Move it, or choose another name"
        )


def write_file(path: str | Path, kind: str, content: Content) -> None:
    """Write one file, whose content must include `marker(kind)`."""
    write_files({Path(path): content}, kind)


def write_files(files: Mapping[Path, Content], kind: str) -> None:
    """Write files that belong together. None replaces an earlier one until all are whole."""
    with _Staging() as staging:
        for path, content in files.items():
            check_file(path, kind)
            if _is_stream(path):
                _send(path, content)
            elif not _has_marker(staging.add(path, content), kind):
                raise ValueError(f"the content of {path} lacks {marker(kind)!r}, so the next run could not replace it")
        for path in files:
            check_file(path, kind)
        staging.commit()


def check_folder(path: str | Path, kind: str, names: Iterable[str] | None = None) -> None:
    """Raise now if `write_folder` would refuse to write these files.

    If their `names` are not known yet, the folder must be new, empty, or ours and unedited.
    """
    folder = Path(path)
    known = _open_manifest(folder, kind)
    if names is None and not known and folder.is_dir() and any(folder.iterdir()):
        raise InputError(
            f"{folder} holds files that are not an earlier {kind} output of gbcd-hls. Choose another folder"
        )
    for name in known if names is None else names:
        _check_member(folder / name, known.get(name, []))


def write_folder(path: str | Path, kind: str, files: Mapping[str, str | bytes], inputs: Collection[Path] = ()) -> None:
    """Write files, given by relative path, and remove those of our last output here that are no longer among them.

    `inputs` are files that this output was made from. If we generated one and the user then edited it, the edit has
    been taken in, so it may be replaced.
    """
    folder = Path(path)
    if outside := [name for name in files if not _is_inside(name)]:
        raise ValueError(f"{outside[0]} is not inside the output folder")
    contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    new = {name: [hashlib.sha256(data).hexdigest()] for name, data in contents.items()}
    manifest = _manifest_path(folder, kind)
    _open_manifest(folder, kind)
    with _Staging() as staging:
        staging.make_folder(_real(folder))
        with _locked(folder):
            old = _open_manifest(folder, kind)
            for name in old.keys() & new.keys():
                if any(_real(source) == _real(folder / name) for source in inputs):
                    old[name].append(_checksum(folder / name))
            either = {name: old.get(name, []) + new.get(name, []) for name in old | new}
            for name in new:
                _check_member(folder / name, either[name])
            # A manifest that owns both generations goes first, so that the next run can finish a killed one.
            staging.add(manifest, _manifest_text(kind, either))
            for name, data in contents.items():
                if _checksum(folder / name) not in new[name]:  # untouched files do not set off the user's make
                    staging.add(folder / name, data)
            with _Staging() as last:
                last.add(manifest, _manifest_text(kind, new))  # while a full disk can still leave all as it was
                staging.commit()
                for name in old.keys() - new.keys():
                    _remove_stale(folder, name, old[name])
                last.commit()


class _Staging(contextlib.AbstractContextManager["_Staging"]):
    """Files written beside their targets. Whatever was not committed is removed, with the folders made for it."""

    def __init__(self) -> None:
        self._moves: list[tuple[Path, Path]] = []
        self._made: list[Path] = []

    def make_folder(self, folder: Path) -> None:
        self._made += [missing for missing in (*reversed(folder.parents), folder) if not missing.exists()]
        folder.mkdir(parents=True, exist_ok=True)

    def add(self, path: Path, content: Content) -> Path:
        target = _real(path)
        partial = target.with_name(f".partial-{uuid.uuid4().hex[:12]}{path.suffix}")
        self._moves.append((partial, target))
        with _writing(path):
            self.make_folder(target.parent)
            _fill(partial, content)
            # Network file systems and quotas may report a full disk only here.
            with partial.open("r+b") as file:
                os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        return partial

    def commit(self) -> None:
        for partial, target in self._moves:
            partial.replace(target)
        self._moves, self._made = [], []

    def __exit__(self, *_: object) -> None:
        for partial, _target in self._moves:
            with contextlib.suppress(OSError):
                partial.unlink()
        for folder in reversed(self._made):
            with contextlib.suppress(OSError):
                folder.rmdir()


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = lack_of_room(error) or "Choose another place"
        raise InputError(f"cannot write {path}: {error.strerror or error}. {remedy}") from error


def _send(path: Path, content: Content) -> None:
    with _writing(path), tempfile.TemporaryDirectory() as scratch, path.open("wb") as stream:
        _fill(Path(scratch) / path.name, content)
        with (Path(scratch) / path.name).open("rb") as source:
            shutil.copyfileobj(source, stream)


def _fill(path: Path, content: Content) -> None:
    if callable(content):
        content(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def _has_marker(path: Path, kind: str) -> bool:
    with path.open("rb") as file:
        head = file.read(_MARKER_REACH)
        file.seek(max(0, path.stat().st_size - _MARKER_REACH))
        return marker(kind).encode() in head + b"\0" + file.read()


def _checksum(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _check_writable(path: Path) -> None:
    target = _real(path)
    if target.is_symlink():
        raise InputError(f"{path} is a loop of links. Remove it, or choose another name")
    if target.exists() and not target.is_file():
        raise InputError(f"{path} is a folder or a device, where a file is to be written. Choose another name")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path} is read-only. Make it writable, or choose another name")
    parent = next(folder for folder in target.parents if folder.exists())
    if not parent.is_dir():
        raise InputError(f"{parent} is a file, where a folder is needed. Choose another place")
    if not os.access(parent, os.W_OK | os.X_OK):
        raise InputError(f"the folder {parent} is not writable. Choose another place")


def _check_member(path: Path, checksums: list[str]) -> None:
    _check_writable(path)
    if path.exists() and path.stat().st_size > 0 and _checksum(path) not in checksums:
        raise InputError(
            f"{path} would be overwritten, but gbcd-hls did not generate it or it has been edited since. "
            "Move or delete it, or choose another folder"
        )


def _is_inside(name: str) -> bool:
    return not Path(name).is_absolute() and ".." not in Path(name).parts


def _manifest_path(folder: Path, kind: str) -> Path:
    return folder / f".gbcd-hls-{kind}.json"


def _manifest_text(kind: str, checksums: _Checksums) -> str:
    files = {name: " ".join(checksums[name]) for name in sorted(checksums)}
    return json.dumps({"format": marker(kind), "version": _MANIFEST_VERSION, "sha256": files}, indent=1) + "\n"


def _open_manifest(folder: Path, kind: str) -> _Checksums:
    """What our last output here consisted of. Raises if the folder cannot take another."""
    path = _manifest_path(folder, kind)
    _check_writable(path)
    if not path.exists():
        return {}
    try:
        manifest = json.loads(path.read_bytes())
        check_version(manifest["version"], _MANIFEST_VERSION, str(path))
        return {name: sums.split() for name, sums in manifest["sha256"].items() if _is_inside(name)}
    except InputError:
        raise
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged. Delete it, or choose another folder") from error


def _remove_stale(folder: Path, name: str, checksums: list[str]) -> None:
    if _checksum(folder / name) in checksums:
        (folder / name).unlink()
        with contextlib.suppress(OSError):
            for parent in Path(name).parents[:-1]:
                (folder / parent).rmdir()


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Lock the folder itself, since a lock file would be left among the output."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # some network file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
