"""Compare the LUT model with Yosys on an ECP5. Each design takes a minute or two.

python benchmarks/area.py                 the designs of docs/explore.md
python benchmarks/area.py DESIGN.yaml …   your own
"""

import sys

from gbcd_hls.gbcd.config import Design, WordLengths
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.design_file import read_design
from gbcd_hls.schedule import core_luts, plan
from gbcd_hls.synth.synthesis import count_resources

SHORT = WordLengths(h=8, y=9, gram=11, y_mf=14, z=7, llr=7, residual=14, inverse=8, reciprocal=4)
DESIGNS = {
    "start": Design(64, 8, multipliers=156),
    "chosen": Design(64, 8, K=4, word_lengths=SHORT, multipliers=156),
}


def main() -> None:
    designs = {path: read_design(path).design for path in sys.argv[1:]} or DESIGNS
    for name, design in designs.items():
        schedule = plan(describe(design))
        counted = count_resources(schedule)
        print(
            f"{name}: {counted}. The model says {core_luts(schedule):,} ({core_luts(schedule) / counted.luts - 1:+.0%})"
        )


if __name__ == "__main__":
    main()
