"""`program`, against a script in the place of openFPGALoader: no test may touch a real board."""

import json

import pytest


@pytest.fixture
def loader(tmp_path, monkeypatch):
    """Writes the script, and returns the file in which it leaves its arguments."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(ending="exit 0"):
        script = tmp_path / "openFPGALoader"
        script.write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" > arguments\n{ending}\n')
        script.chmod(0o755)
        return tmp_path / "arguments"

    return install


def built(folder, board="ulx3s-85f", loader="ulx3s"):
    folder.mkdir(parents=True)
    report = {"format": "gbcd-hls:synth", "version": 1, "board": board, "loader": loader, "bitstream": "a.bit"}
    (folder / "report.json").write_text(json.dumps(report))
    (folder / "a.bit").write_bytes(b"bits")
    return folder / "a.bit"


def test_the_only_build_is_loaded(cli, loader, tmp_path):
    arguments, bitstream = loader(), built(tmp_path / "build" / "für mich")
    cli("program", "--native")
    assert arguments.read_text().splitlines() == ["--board=ulx3s", str(bitstream)]
    cli("program", bitstream, "--native", "--flash")
    assert arguments.read_text().splitlines() == ["--board=ulx3s", "--write-flash", str(bitstream)]


def test_nothing_is_loaded_when_in_doubt(cli, loader, tmp_path):
    arguments = loader()
    assert "Run synth first" in cli("program", "--native", status=1).stderr
    built(tmp_path / "build" / "one")
    built(tmp_path / "build" / "two")
    assert "build/one, build/two" in cli("program", "--native", status=1).stderr
    assert "not ecpix5-85f" in cli("program", "build/one", "--board", "ecpix5-85f", "--native", status=1).stderr
    assert not arguments.exists()


@pytest.mark.parametrize(
    ("complaint", "remedy"),
    [("unable to open ftdi device", "plugged in"), ("error while loading shared libraries", "libftdi1-2")],
)
def test_a_failure_comes_with_its_remedy(cli, loader, tmp_path, complaint, remedy):
    loader(f"echo {complaint}; exit 1")
    message = cli("program", built(tmp_path / "out").parent, "--native", status=1).stderr
    assert complaint in message and remedy in message


@pytest.mark.parametrize(
    ("board", "name", "hint"), [("ecpix5-85f", "ecpix5", "ecpix5-85f-r03"), ("tangnano20k", "tangnano20k", "firmware")]
)
def test_a_failure_names_what_is_known_of_the_board(cli, loader, tmp_path, board, name, hint):
    loader("exit 1")
    assert hint in cli("program", built(tmp_path / "out", board, name).parent, "--native", status=1).stderr
