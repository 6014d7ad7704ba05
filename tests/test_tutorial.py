"""The commands of docs/tutorial.md, as they stand on the page, and what the page says of their results."""

import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from gbcd_hls.gbcd.design_file import read_design
from gbcd_hls.tools import eda
from tests.synth.test_bitstream import TINY
from tests.test_examples import EXAMPLES, run_script

PAGE = (EXAMPLES.parent / "docs/tutorial.md").read_text(encoding="utf-8")
SECTIONS = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """`follow(heading)` runs a section's code in a new folder, and returns the variables of its Python."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def run(heading):
        names, programs = {}, {"python": run_script, "gbcd-hls": cli}
        for language, code in re.findall(r"```(\w+)\n(.*?)```", SECTIONS[heading], re.DOTALL):
            if language == "python":
                exec(code, names)
            else:
                for program, *arguments in map(shlex.split, code.splitlines()):
                    programs[program](*arguments)
        return names

    return run


def test_every_section_after_the_installation_has_a_test():
    assert list(SECTIONS) == ["Install", "Detect a capture", "Plot the error rate", "Build a bitstream"]


def test_detecting_a_capture(follow):
    names = follow("Detect a capture")
    assert names["llr"].shape == (12, 100, 16, 8)
    assert 2e-4 < np.mean(names["decisions"] != np.load("build/capture.npz")["bits"]) < 4e-4


def test_plotting_the_error_rate(follow):
    follow("Plot the error rate")
    assert Path("build/bler.png").read_bytes().startswith(b"\x89PNG")
    curves = {}
    for point in json.loads(Path("build/bler.json").read_text())["points"]:
        curves.setdefault(point["detector"], []).append(point["bler"])
    assert np.all(np.less(curves["gbcd-pme"], np.minimum(curves["lmmse"], curves["gbcd-box"])))


class ToolsReached(BaseException):
    """Passes every handler of the command."""


def test_building_a_bitstream_as_far_as_the_tools(follow, tmp_path, monkeypatch):
    """tests/synth/test_bitstream.py takes the same design on the same board the rest of the way."""

    def make(folder, *arguments, **options):
        assert list(folder.rglob("gbcd_detector.v"))
        raise ToolsReached

    monkeypatch.setenv("GBCD_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(eda, "make", make)
    with pytest.raises(ToolsReached):
        follow("Build a bitstream")
    assert Path("build/tiny/rtl/gbcd_detector.v").exists() and Path("build/tiny/hls/src/gbcd.cpp").exists()
    assert read_design("examples/tiny.yaml").design == TINY
