"""Every writer under a limit on file sizes, which fails a write as a full disk does."""

import contextlib
import errno
import os
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gbcd_hls import InputError, ToolError
from gbcd_hls.io import llr_file
from gbcd_hls.io.outputs import marker, write_file, write_folder
from gbcd_hls.link.checkpoint import Checkpoint
from gbcd_hls.link.statistics import Point
from gbcd_hls.tools.cache import cached_build
from gbcd_hls.tools.native import load_library
from tests.signals import transmission

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


@contextlib.contextmanager
def file_size_limit(size):
    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft, hard))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["a.npz", "a.h5", "a.mat", "v73.mat"])
def test_llrs_cut_short_anywhere_leave_the_earlier_ones(tmp_path, monkeypatch, name):
    if name == "v73.mat":
        monkeypatch.setattr(llr_file, "_MAT_V5_BYTES", 0)
    llr = np.ones((3, 200, 4, 4), np.float32)
    llr_file.write_llrs(tmp_path / name, llr)
    before, size = contents(tmp_path), (tmp_path / name).stat().st_size
    for limit in (0, 100, 600, 2000, 4096, size // 2, size - 100, size - 1):
        with pytest.raises(InputError, match=f"cannot write .*{name}: File too large"), file_size_limit(limit):
            llr_file.write_llrs(tmp_path / name, -llr)
        assert contents(tmp_path) == before


def test_a_folder_stays_as_it_was(tmp_path):
    write_folder(tmp_path, "design", {"a": "old", "stale": "old"})
    before = contents(tmp_path)
    with pytest.raises(InputError, match="File too large"), file_size_limit(1000):
        write_folder(tmp_path, "design", {"a": "new", "sub/b": "x" * 2000})
    assert contents(tmp_path) == before


def test_a_disk_that_turns_out_full_only_at_the_end(tmp_path, monkeypatch):
    def fsync(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match=r"No space left on device\. Free some space"):
        write_file(tmp_path / "a", "llr", marker("llr"))
    assert not contents(tmp_path)


SMALL = "--B 8 --U 2"
BLER = f"bler {SMALL} --channel rayleigh --qam 4 --detectors lmmse --drops 1 --workers 1 --snr"


@pytest.mark.parametrize(
    ("command", "earlier", "later", "limit"),
    [
        ("detect in.npz --qam 16 --backend numpy --out out.h5 --K", 1, 2, 20_000),
        (f"generate {SMALL} --out out --K", 1, 2, 4000),
        (f"report {SMALL} --channel rayleigh --drops 1 --K", 1, 2, 4000),
        (BLER, 1, 2, 5000),  # the JSON fits, and the plot does not
        pytest.param(f"train {SMALL} --qam 4 --samples 100 --epochs 1 --snr", 1, 2, 300, marks=pytest.mark.slow),
    ],
    ids=lambda value: str(value).split()[0],
)
def test_a_command_fails_with_one_message_and_changes_nothing(
    cli, tmp_path, monkeypatch, command, earlier, later, limit
):
    monkeypatch.chdir(tmp_path)
    np.savez("in.npz", **transmission(T=200))
    cli(*command.split(), earlier)
    before = contents(tmp_path)
    with file_size_limit(limit):
        result = cli(*command.split(), later, status=1)
    assert result.stderr.splitlines()[-1].startswith("Error: cannot write ") and "Wrote" not in result.stdout
    assert {path: data for path, data in contents(tmp_path).items() if path.suffix != ".checkpoint"} == before


def test_a_checkpoint_stays_as_it_was(tmp_path):
    def save(drops):
        with Checkpoint(tmp_path / "bler.json", "identity") as checkpoint:
            checkpoint.update([Point("lmmse", 1.0, drops)])

    save(1)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="File too large"), file_size_limit(50):
        save(2)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_a_waveform_stays_as_it_was(cli, tmp_path):
    command = ["cosim", "--B", 2, "--U", 1, "--K", 1, "--backends", "rtl", "--waveform", tmp_path / "a.vcd"]
    cli(*command)
    before = contents(tmp_path)
    with file_size_limit(len(before[tmp_path / "a.vcd"]) // 2):
        assert "File too large" in cli(*command, status=1).stderr
    assert contents(tmp_path) == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_standard_output_is_one_message():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([sys.executable, "-m", "gbcd_hls", "--version"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and done.stderr.count(b"\n") == 1 and b"standard output" in done.stderr


@pytest.mark.parametrize("limit", [10, 3000], ids=["sources", "compiler"])
def test_a_full_cache_names_its_folder_and_the_remedy(tmp_path, monkeypatch, limit):
    monkeypatch.setenv("GBCD_CACHE_DIR", str(tmp_path))
    arguments = ("one", {"one.cpp": 'extern "C" int one() { return 1; }'}, "int one();")
    with pytest.raises(ToolError, match=f"cache {tmp_path}.*GBCD_CACHE_DIR"), file_size_limit(limit):
        load_library(*arguments)
    assert load_library(*arguments)[1].one() == 1


def test_a_build_that_is_cut_short_in_silence_is_not_cached(tmp_path, monkeypatch):
    def build(folder):
        with contextlib.suppress(OSError):
            (folder / "tool.bin").write_bytes(bytes(5000))

    monkeypatch.setenv("GBCD_CACHE_DIR", str(tmp_path))
    with pytest.raises(ToolError, match="File too large"), file_size_limit(3000):
        cached_build("tool", [], build)
    assert (cached_build("tool", [], build) / "tool.bin").stat().st_size == 5000
