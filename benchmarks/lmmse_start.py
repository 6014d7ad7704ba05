"""What `init="lmmse"` keeps of the default's speed on `simd`, at 128×16: python benchmarks/lmmse_start.py"""

import os
import warnings
from functools import partial

from detect import N0, best_rates, link

from gbcd_hls import ConvergenceWarning, Detector
from gbcd_hls.backends.simd.instruction_sets import available_instruction_sets


def main() -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    print(f"{'':12}{'N × T':>12}{'default':>12}{'lmmse':>12}  share   (vectors a CPU second)")
    for instruction_set in (x.name for x in available_instruction_sets() if x.name != "portable"):
        os.environ["GBCD_SIMD"] = instruction_set
        detectors = {init: partial(Detector(init=init).detect, N0=N0) for init in ("zero", "lmmse")}
        for blocks, vectors in ((64, 1024), (1024, 14)):
            arrays = link(blocks, vectors)
            rates = best_rates({init: (detect, *arrays) for init, detect in detectors.items()})
            default, lmmse = rates["zero"][1], rates["lmmse"][1]
            size = f"{blocks} × {vectors}"
            print(f"{instruction_set:12}{size:>12}{default:12,.0f}{lmmse:12,.0f}{lmmse / default:7.2f}")


if __name__ == "__main__":
    main()
