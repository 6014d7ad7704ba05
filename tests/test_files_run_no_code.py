"""Only `--kernels`, or a Python argument, runs a user's code. No file that is read as data does."""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

from gbcd_hls import InputError
from gbcd_hls.board.boards import load_board

RELEASED = Path(__file__).with_name("released") / "v1"
DETECT = "detect capture.npz --qam 16 --backend numpy --out new.npz"


class Trace:
    def __reduce__(self):
        return Path("ran").touch, ()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Has mine.py, which leaves a trace if it is run or imported."""
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "v1"))
    monkeypatch.syspath_prepend(Path.cwd())
    Path("mine.py").write_text("open('ran', 'w').close()")
    yield
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    "value", ["!!python/object/apply:builtins.open [ran, w]", "!!python/module:mine", "mine.py", "[mine.py]", "[mine]"]
)
def test_yaml(cli, value):
    for key in ("kernels", "parameters", "init"):
        Path("a.yaml").write_text(f"{key}: {value}")
        cli(*DETECT.split(), "--config", "a.yaml", status=1)
        cli(*DETECT.split(), "--parameters", "a.yaml", status=1)
        with pytest.raises(InputError):
            load_board("a.yaml")


@pytest.mark.parametrize("kernels", ["mine.py", ["mine.py"], ["mine"]])
def test_a_result_that_names_kernels(cli, kernels):
    result = json.loads(Path("bler.json").read_text())
    result["settings"]["design"]["kernels"] = kernels
    Path("bler.json").write_text(json.dumps(result))
    cli("report", "--B", 8, "--U", 2, "--bler", "bler.json", "--channel", "rayleigh", "--drops", 1, status=1)


def test_pickles(cli):
    objects = np.array([Trace()])
    np.save("H.npy", objects)
    np.savez("objects.npz", H=objects, y=objects, N0=objects)
    Path("pickled.npz").write_bytes(pickle.dumps(Trace()))
    for name in ("H.npy", "objects.npz", "pickled.npz"):
        cli("detect", name, "--qam", 16, "--out", "new.npz", status=1)
        cli("bler", "--channel", name, "--snr", 1, "--out", "new.json", status=1)
        cli("report", "--bler", name, status=1)


def test_the_flag_does_leave_the_trace(cli):
    cli(*DETECT.split(), "--kernels", "mine.py", status=None)
    Path("ran").unlink()
