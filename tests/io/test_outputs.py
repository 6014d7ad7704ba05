import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from gbcd_hls.errors import InputError
from gbcd_hls.io.outputs import check_file, check_folder, marker, write_file, write_folder

FIRST, SECOND = (f"{marker('bler')} {word}" for word in ("first", "second"))
MANIFEST = ".gbcd-hls-design.json"


def contents(folder, manifest=False):
    files = (file for file in folder.rglob("*") if file.is_file() and (manifest or file.name != MANIFEST))
    return {file.relative_to(folder).as_posix(): file.read_text() for file in files}


def test_our_own_file_is_replaced_and_keeps_its_mode(tmp_path):
    path = tmp_path / "neuer Ordner ü" / "r.json"
    write_file(path, "bler", FIRST)
    path.chmod(0o640)
    write_file(path, "bler", SECOND.encode())
    assert contents(path.parent) == {"r.json": SECOND}
    assert path.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("text", ["my notes on gbcd-hls bler", marker("llr")])
def test_any_other_file_is_refused(tmp_path, text):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(InputError, match="not an earlier bler output"):
        check_file(tmp_path / "r.json", "bler")
    with pytest.raises(InputError, match="not an earlier bler output"):
        write_file(tmp_path / "r.json", "bler", FIRST)
    assert contents(tmp_path) == {"r.json": text}


def test_a_file_that_appears_during_the_work_is_refused(tmp_path):
    def write(partial):
        partial.write_text(FIRST)
        (tmp_path / "r.json").write_text("mine")

    with pytest.raises(InputError):
        write_file(tmp_path / "r.json", "bler", write)
    assert contents(tmp_path) == {"r.json": "mine"}


def test_an_empty_file_or_folder_may_be_used(tmp_path):
    check_folder(tmp_path, "design")
    (tmp_path / "r.json").touch()
    write_file(tmp_path / "r.json", "bler", FIRST)
    assert contents(tmp_path) == {"r.json": FIRST}


def test_writing_goes_through_links(tmp_path):
    (tmp_path / "file link").symlink_to("real.json")
    (tmp_path / "folder link").symlink_to("real")
    for text in (FIRST, SECOND):
        write_file(tmp_path / "file link", "bler", text)
        write_folder(tmp_path / "folder link", "design", {"a": text})
    assert (tmp_path / "file link").is_symlink() and (tmp_path / "folder link").is_symlink()
    assert (tmp_path / "real.json").read_text() == (tmp_path / "real" / "a").read_text() == SECOND


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(pipe.read_text)
        write_file(pipe, "bler", FIRST)
        assert received.result() == FIRST
    assert pipe.is_fifo()


def test_a_failed_write_leaves_things_as_they_were(tmp_path):
    def fill_the_disk(partial):
        partial.write_text("half")
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "r.json", "bler", FIRST)
    for path in (tmp_path / "r.json", tmp_path / "new" / "deep" / "r.json"):
        with pytest.raises(InputError, match=r"cannot write .*r\.json: No space left"):
            write_file(path, "bler", fill_the_disk)
    assert [path.name for path in tmp_path.iterdir()] == ["r.json"]
    assert contents(tmp_path) == {"r.json": FIRST}


def test_content_without_the_marker_is_a_bug(tmp_path):
    with pytest.raises(ValueError, match="lacks"):
        write_file(tmp_path / "r.json", "bler", "{}")
    assert contents(tmp_path) == {}


def test_impossible_paths_are_refused_early(tmp_path):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "loop").symlink_to("loop")
    for check, path, message in [
        (check_file, tmp_path, "is a folder"),
        (check_file, tmp_path / "file" / "r.json", "is a file, where a folder"),
        (check_file, tmp_path / "loop", "loop of links"),
        (check_folder, tmp_path / "file", "is a file, where a folder"),
        (check_folder, tmp_path, "not an earlier design output"),
    ]:
        with pytest.raises(InputError, match=message):
            check(path, "design")


def test_regenerating_removes_our_stale_files_and_keeps_the_users(tmp_path):
    write_folder(tmp_path, "design", {"same": "1", "changed": "1", "old/stale": "1", "kept/stale": "1", "edited": "1"})
    (tmp_path / "kept" / "notes").write_text("mine")
    (tmp_path / "edited").write_text("mine")
    inode = (tmp_path / "same").stat().st_ino
    write_folder(tmp_path, "design", {"same": "1", "changed": "2"})
    assert contents(tmp_path) == {"same": "1", "changed": "2", "kept/notes": "mine", "edited": "mine"}
    assert not (tmp_path / "old").exists()
    assert (tmp_path / "same").stat().st_ino == inode


def test_the_manifest_does_not_depend_on_history(tmp_path):
    write_folder(tmp_path / "a", "design", {"x": "0", "z": "0"})
    write_folder(tmp_path / "a", "design", {"x": "1", "y": "2"})
    write_folder(tmp_path / "b", "design", {"y": "2", "x": "1"})
    assert contents(tmp_path / "a", manifest=True) == contents(tmp_path / "b", manifest=True)


@pytest.mark.parametrize("name", ["edited", "foreign"])
def test_a_folder_is_untouched_if_one_file_is_not_ours(tmp_path, name):
    write_folder(tmp_path, "design", {"a": "1", "edited": "1"})
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path, manifest=True)
    with pytest.raises(InputError, match=f"{name} would be overwritten"):
        check_folder(tmp_path, "design", ["a", name])
    with pytest.raises(InputError, match=f"{name} would be overwritten"):
        write_folder(tmp_path, "design", {"a": "2", name: "2"})
    assert contents(tmp_path, manifest=True) == before


def test_an_edited_input_is_replaced_only_if_we_generated_it(tmp_path):
    write_folder(tmp_path, "design", {"design.yaml": "K: 3"})
    for name in ("design.yaml", "own.yaml"):
        (tmp_path / name).write_text("k: 4")
    write_folder(tmp_path, "design", {"design.yaml": "K: 4"}, inputs=[tmp_path / "design.yaml"])
    with pytest.raises(InputError):
        write_folder(tmp_path, "design", {"own.yaml": "K: 4"}, inputs=[tmp_path / "own.yaml"])
    assert contents(tmp_path) == {"design.yaml": "K: 4", "own.yaml": "k: 4"}


@pytest.mark.parametrize("moves", range(5))
def test_an_interrupted_write_is_finished_by_the_next(tmp_path, monkeypatch, moves):
    write_folder(tmp_path, "design", {"a": "1", "b": "1", "stale": "1"})
    replace, allowed = Path.replace, iter(range(moves))

    def interrupted(source, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return replace(source, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", interrupted)
        write_folder(tmp_path, "design", {"a": "2", "b": "2", "new": "2"})
    write_folder(tmp_path, "design", {"a": "3", "b": "3"})
    assert contents(tmp_path) == {"a": "3", "b": "3"}


def test_concurrent_writers_leave_one_whole_output(tmp_path):
    outputs = [{f"file{index}": str(writer) for index in range(20)} for writer in range(6)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda files: write_folder(tmp_path / "out", "design", files), outputs))
    assert contents(tmp_path / "out") in outputs


@pytest.mark.parametrize(
    ("manifest", "message"), [("<<<<<<< HEAD", "damaged"), ("[]", "damaged"), (json.dumps({"version": 2}), "Upgrade")]
)
def test_a_damaged_or_newer_manifest_is_refused(tmp_path, manifest, message):
    (tmp_path / MANIFEST).write_text(manifest)
    with pytest.raises(InputError, match=message):
        write_folder(tmp_path, "design", {"a": "1"})
