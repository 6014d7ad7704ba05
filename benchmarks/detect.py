"""Speed of `Detector.detect` on `simd` at 128×16, 256-QAM and K = 3: python benchmarks/detect.py

The yardstick is numpy's bare complex64 matched filter on one BLAS thread. Each time is the best of many, and the
cases take turns, so that a busy spell of the machine does not fall on one of them alone.
"""

import os

# OpenBLAS reads these as numpy is imported. A forced core type could keep it from its best kernel.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gbcd_hls import Detector
from gbcd_hls.backends.simd.instruction_sets import available_instruction_sets
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.verify.stimuli import every_mode

B, U, K = 128, 16, 3
N0 = 0.1
ROUNDS = 25

FIRST_BUILD = "from gbcd_hls import Detector; Detector()"
# Prints the growth of the peak resident memory during a call, less the LLRs, in MiB.
EXTRA_MEMORY = """
import sys, numpy as np
from gbcd_hls import Detector
N, T = map(int, sys.argv[1:])
detector, H, y = Detector(), np.ones((N, 128, 16), np.complex64), np.ones((N, T, 128), np.complex64)
def peak(): return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
before = peak()
llr = detector.detect(H, y, 0.1)
print(f"{(peak() - before - llr.nbytes) / 2**20:.1f}")
"""


def link(blocks: int, vectors: int) -> tuple[NDArray[np.complex64], NDArray[np.complex64]]:
    rng = np.random.default_rng(1)

    def normal(*shape: int) -> NDArray[np.complex64]:
        return rng.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0] * 0.5**0.5

    H, symbols = normal(blocks, B, U), modulate(rng.integers(0, 2, (blocks, vectors, U, 8), np.int8))
    return H, symbols.astype(np.complex64) @ H.mT + N0**0.5 * normal(blocks, vectors, B)


def detector_on(instruction_set: str) -> Detector:
    os.environ["GBCD_SIMD"] = instruction_set
    try:
        return Detector(denoiser="box")
    finally:
        del os.environ["GBCD_SIMD"]


def best_rates(cases: dict[str, tuple[Callable[..., object], NDArray, NDArray]]) -> dict[str, NDArray[np.float64]]:
    """Vectors a second, by the clock and by CPU time. They differ with threads, or on a busy machine."""

    def now() -> NDArray[np.float64]:
        return np.array([time.perf_counter(), time.process_time()])

    rates = {name: np.zeros(2) for name in cases}
    for _ in range(ROUNDS):
        for name, (function, H, y) in cases.items():
            start = now()
            function(H, y)
            rates[name] = np.maximum(rates[name], y.size / B / (now() - start))
    return rates


def python(script: str, *arguments: object, **environment: str) -> str:
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    def detect(detector: Detector) -> Callable[..., object]:
        return partial(detector.detect, N0=N0)

    fastest, *others = (candidate.name for candidate in available_instruction_sets())
    box, long = detect(detector_on(fastest)), link(64, 1024)
    cases = {
        "numpy y @ H.conj()": (lambda H, y: y @ H.conj(), *long),
        "BOX": (box, *long),
        "BOX, two threads": (detect(Detector(denoiser="box", threads=2)), *long),
        "PME": (detect(Detector(parameters=every_mode(K)[1].parameters)), *long),
        "BOX, complex128": (box, *(array.astype(np.complex128) for array in long)),
        "BOX, 640 blocks of T = 100": (box, *link(640, 100)),
        "BOX, 2,048 blocks of T = 12": (box, *link(2048, 12)),
        "BOX, 2,048 blocks of T = 1": (box, *link(2048, 1)),
        "BOX, one call for one vector": (box, *link(1, 1)),
        **{f"BOX, {name}": (detect(detector_on(name)), *long) for name in others},
    }
    rates = best_rates(cases)
    print(f"Unless said: 64 blocks of T = 1,024, complex64, one thread, {fastest}")
    print(f"{'':30} vectors/s  × numpy  a CPU second  × numpy")
    for name, rate in rates.items():
        ratio = rate / rates["numpy y @ H.conj()"]
        print(f"{name:29} {rate[0]:10,.0f} {ratio[0]:8.2f} {rate[1]:13,.0f} {ratio[1]:8.2f}")
    print(f"Two threads are {rates['BOX, two threads'][0] / rates['BOX'][0]:.2f} times as fast as one")

    with tempfile.TemporaryDirectory() as cache:
        for label in ("First build", "From the cache"):
            start = time.perf_counter()
            python(FIRST_BUILD, GBCD_CACHE_DIR=cache)
            print(f"{label}, with Python's start: {time.perf_counter() - start:.1f} s")
    if sys.platform == "linux":
        for N, T in ((64, 1024), (1, 500_000), (30_000, 1)):
            print(f"Memory beyond inputs and LLRs, N = {N:,}, T = {T:,}: {python(EXTRA_MEMORY, N, T).strip()} MiB")


if __name__ == "__main__":
    main()
