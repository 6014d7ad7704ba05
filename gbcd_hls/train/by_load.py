"""Trains the tables that ship for each load U/B: `python -m gbcd_hls.train.by_load FOLDER`. It resumes."""

import math
import sys
from pathlib import Path

from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import MAX_SNR_DB
from gbcd_hls.gbcd.shipped import BY_LOAD_DESIGNS
from gbcd_hls.gbcd.table_advice import table_name
from gbcd_hls.limits import CONDITIONS
from gbcd_hls.link.channels import open_channel
from gbcd_hls.train.training import Recipe, Training

# At a load of 1, an SNR just below the modulation's useful range. A lower load has the array's gain on top.
_LOWEST_SNR_DB = {4: 7, 16: 13, 64: 18, 256: 23}
_SNR_STEPS_DB = (0, 4, 8, 12)


def snrs_db(design: Design, qam: int) -> set[int]:
    lowest = _LOWEST_SNR_DB[qam] + round(10 * math.log10(design.U / design.B))
    return {min(max(lowest + step, 0), MAX_SNR_DB) for step in _SNR_STEPS_DB}


def models(design: Design) -> dict[str, str]:
    """The channel of each condition. After the LMMSE start, the non-LoS sets serve both."""
    if design.init == "zero":
        return {condition: f"umi-{condition}" for condition in CONDITIONS}
    # The panel's sets lose nothing on a line of antennas, until its load is so high that it is hardly usable.
    return {"nlos": "panel" if design.B >= 4 * design.U else "umi-nlos"}


def train(design: Design, folder: Path) -> None:
    recipe = Recipe(samples=8000 if design.K == 3 else 4000, epochs=30)
    for condition, model in models(design).items():
        channel = open_channel(model, design.B, design.U)
        training = Training(folder / table_name(design), design, channel, condition, recipe)
        scenarios = [x for qam in _LOWEST_SNR_DB for x in training.remaining([qam], snrs_db(design, qam))]
        for scenario, fit in training.run(scenarios):
            print(f"{table_name(design)}, {scenario}: loss {fit.loss:.4g} (BOX {fit.box_loss:.4g})", flush=True)


if __name__ == "__main__":
    for design in BY_LOAD_DESIGNS:
        train(design, Path(sys.argv[1]))
