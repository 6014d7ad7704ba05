"""Speed of `Detector.detect` on `simd`, as the table of docs/simd.md: python benchmarks/detect.py

The yardstick is numpy's bare complex64 Gram matrix and matched filter on one BLAS thread. Each time is the best of
many, and the cases take turns, so that a busy spell of the machine does not fall on one of them alone.
"""

import os

# OpenBLAS reads these as numpy is imported. It gets its best kernel, unless simd is held to AVX2.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)
if os.environ.get("GBCD_SIMD") == "avx2":
    os.environ["OPENBLAS_CORETYPE"] = "Haswell"

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gbcd_hls import ConvergenceWarning, Detector
from gbcd_hls.backends.simd.instruction_sets import available_instruction_sets, choose_instruction_set
from gbcd_hls.gbcd.qam import modulate

SHAPES = ((3276, 1), (3276, 14), (64, 1024))
OPTIONS = {"Paired order": {"order": "paired"}, "LMMSE start": {"init": "lmmse"}, "Two threads": {"threads": 2}}
N0 = 0.1
ROUNDS = 15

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


def link(blocks: int, vectors: int, B: int = 128, U: int = 16) -> tuple[NDArray[np.complex64], NDArray[np.complex64]]:
    rng = np.random.default_rng(1)

    def normal(*shape: int) -> NDArray[np.complex64]:
        return rng.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0] * 0.5**0.5

    H, symbols = normal(blocks, B, U), modulate(rng.integers(0, 2, (blocks, vectors, U, 8), np.int8))
    return H, symbols.astype(np.complex64) @ H.mT + N0**0.5 * normal(blocks, vectors, B)


def best_rates(cases: dict[str, tuple[Callable[..., object], NDArray, NDArray]]) -> dict[str, NDArray[np.float64]]:
    """Vectors a second, by the clock and by CPU time. They differ with threads, or on a busy machine."""

    def now() -> NDArray[np.float64]:
        return np.array([time.perf_counter(), time.process_time()])

    rates = {name: np.zeros(2) for name in cases}
    for _ in range(ROUNDS):
        for name, (function, H, y) in cases.items():
            start = now()
            function(H, y)
            rates[name] = np.maximum(rates[name], y[..., 0].size / (now() - start))
    return rates


def python(script: str, *arguments: object, **environment: str) -> str:
    command = [sys.executable, "-Wignore", "-c", script, *map(str, arguments)]
    return subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(blocks: int, vectors: int, B: int, U: int, options: dict[str, dict]) -> dict[str, str]:
    """A cell for each case: the rate, that over numpy's, and the shares of the multipliers' and of memory's limit."""
    H, y = link(blocks, vectors, B, U)
    Hc, llr, square = H.conj(), np.ones((blocks, vectors, U, 8), np.float32), np.ones((512, 512), np.float32)
    cases: dict[str, Callable[..., object]] = {
        "numpy": lambda H, y: (Hc.mT @ H, y @ Hc),
        "memory": lambda H, y: (H.view(np.int64).max(), y.view(np.int64).max(), llr.fill(0)),
        "multipliers": lambda *_: [square @ square for _ in range(2)],
    }
    cases |= {name: partial(Detector(B, U, **given).detect, N0=N0) for name, given in options.items()}
    both = best_rates({name: (function, H, y) for name, function in cases.items()})
    rates = {name: rate[0 if "threads" in options.get(name, ()) else 1] for name, rate in both.items()}
    # A register holds twice as many 16-bit parts as floats. Half of G and of the first iteration are not needed,
    # and the matched filter takes three real products for a complex one.
    products = blocks * (2 * B * U * U + vectors * (3 * B * U + 10 * U * U))
    limits = (rates["multipliers"] * 2 * 2 * len(square) ** 3 / products, rates["memory"])
    return {f"numpy, {B}×{U}": f"{rates['numpy'] / 1e6:.2f}"} | {
        name: f"{rates[name] / 1e6:.2f}, {rates[name] / rates['numpy']:.2f}× "
        f"({rates[name] / limits[0]:.0%}, {rates[name] / limits[1]:.0%})"
        for name in options
    }


def print_table() -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    print(f"\n| `{choose_instruction_set().name}` |", *(f"{N:,} × {T:,} |" for N, T in SHAPES))
    print("|---|---|---|---|")
    for B, U, options in ((128, 16, OPTIONS), (64, 16, {}), (64, 8, {})):
        columns = [measure(*shape, B, U, {f"{B}×{U}": {}} | options) for shape in SHAPES]
        for name in list(columns[0])[0 if options else 1 :]:
            print(f"| {name} |", *(f"{column[name]} |" for column in columns), flush=True)


def main() -> None:
    if "GBCD_SIMD" in os.environ:
        print_table()
        return
    names = [candidate.name for candidate in available_instruction_sets()]
    for name in (name for name in names if name in ("avx2", names[0])):
        subprocess.run([sys.executable, __file__], env=os.environ | {"GBCD_SIMD": name}, check=True)
    print()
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
