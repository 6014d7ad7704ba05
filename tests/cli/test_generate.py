from pathlib import Path

import pytest

from gbcd_hls import Design, ParameterSet, ParameterTable, ScheduleChoices
from gbcd_hls.gbcd.design_file import read_design

SMALL = ("generate", "--B", 8, "--U", 3)


@pytest.fixture(autouse=True)
def _work_in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def test_design_yaml_regenerates_the_design_byte_for_byte(cli):
    table = ParameterTable(8, 3, 2, 2, "none", {(16, "los", 10): ParameterSet((1, 2), (1, 1))})
    Path("table.yaml").write_text(table.to_yaml())
    Path("mine.yaml").write_text("K: 5\nword_lengths: {z: 10}\nparameters: table.yaml")
    assert "multipliers" in cli(*SMALL, "--K", 2, "--order", "none", "--config", "mine.yaml").stdout
    Path("table.yaml").unlink()
    cli("generate", "--config", "generated/b8_u3/design.yaml", "--out", "zweiter Entwurf ü")
    assert contents("zweiter Entwurf ü") == contents("generated/b8_u3")
    design = read_design("generated/b8_u3/design.yaml").design
    assert (design.K, design.order, design.word_lengths.z) == (2, "none", 10)


def test_the_part_and_the_clock_reach_every_project_and_are_kept(cli):
    cli(*SMALL, "--part", "XCKU5P-ffvb676-2-e", "--clock", 300, "--out", "out")
    for suffix in ("", "_detector"):
        assert {"part=xcku5p-ffvb676-2-e", "clock=3.333ns"} <= set(
            Path(f"out/hls/hls_config{suffix}.cfg").read_text().split()
        )
        assert (
            "set_part xcku5p-ffvb676-2-e\ncreate_clock -period 3.333\n"
            in Path(f"out/hls/run_hls{suffix}.tcl").read_text()
        )
    cli("generate", "--config", "out/design.yaml", "--out", "again")
    assert contents("again") == contents("out")


def test_editing_design_yaml_in_place_keeps_the_users_files(cli):
    cli(*SMALL, "--out", "out")
    config = Path("out/design.yaml")
    config.write_text(config.read_text().replace("K: 3", "k: 1"))
    Path("out/notes.txt").write_text("mine")
    assert "design.yaml would be overwritten" in cli(*SMALL, "--out", "out", status=1).stderr
    cli("generate", "--config", config, "--out", "out")
    assert read_design(config).design == Design(B=8, U=3, K=1, schedule=ScheduleChoices(beat_entries=4))
    cli(*SMALL, "--K", 1, "--out", "fresh")
    assert contents("out") == contents("fresh") | {Path("notes.txt"): b"mine"}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--B 1025", "B must be from 1 to 1024"),
        ("--B 8", "B must be at least U"),
        ("--L 3", "L "),
        ("--order best", "order must be one of"),
        ("--multipliers 1", "multipliers must be at least"),
        ("--part [exit]", "the part must be a name"),
        ("--clock 4", "the clock must be from 10 to 1000 MHz"),
        ("--config absent.yaml", "cannot read absent.yaml"),
    ],
)
def test_a_bad_design_writes_nothing(cli, tmp_path, flags, message):
    assert message in cli("generate", *flags.split(), status=1).stderr
    assert not list(tmp_path.iterdir())
