"""Trains the tables that ship for each load U/B: `python -m gbcd_hls.train.by_load FOLDER`. It resumes."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import CONDITIONS, MAX_SNR_DB, table_name
from gbcd_hls.link.channels import open_channel
from gbcd_hls.train.training import Recipe, Training

USERS = 12  # sets carry over to other sizes of the same load, and this one is quick
ANTENNAS = (192, 96, 48, 24, 12)

# At a load of 1, an SNR just below the modulation's useful range. A lower load has the array's gain on top.
_LOWEST_SNR_DB = {4: 7, 16: 13, 64: 18, 256: 23}
_SNR_STEPS_DB = (0, 4, 8, 12)


def designs() -> Iterator[Design]:
    yield from (Design(B, USERS) for B in (*ANTENNAS, 32, 16))
    yield from (Design(B, USERS, order="paired") for B in ANTENNAS[:3])
    yield from (Design(B, USERS, K) for K in (2, 4, 6, 8) for B in ANTENNAS)
    yield from (Design(B, USERS, K, init="lmmse") for K in (3, 2, 4) for B in ANTENNAS)


def snrs_db(design: Design, qam: int) -> set[int]:
    lowest = _LOWEST_SNR_DB[qam] + round(10 * math.log10(design.U / design.B))
    return {min(max(lowest + step, 0), MAX_SNR_DB) for step in _SNR_STEPS_DB}


def train(design: Design, folder: Path) -> None:
    recipe = Recipe(samples=8000 if design.K == 3 else 4000, epochs=30)
    # After the LMMSE start, sets from the panel are as good on a line of antennas as the line's own.
    models = {"nlos": "panel"} if design.init == "lmmse" else {name: f"umi-{name}" for name in CONDITIONS}
    for condition, model in models.items():
        channel = open_channel(model, design.B, design.U)
        training = Training(folder / table_name(design), design, channel, condition, recipe)
        scenarios = [x for qam in _LOWEST_SNR_DB for x in training.remaining([qam], snrs_db(design, qam))]
        for scenario, fit in training.run(scenarios):
            print(f"{table_name(design)}, {scenario}: loss {fit.loss:.4g} (BOX {fit.box_loss:.4g})", flush=True)


if __name__ == "__main__":
    for design in designs():
        train(design, Path(sys.argv[1]))
