"""The rewrites that make kernels quicker on lanes apply where the ranges allow, and change no bit."""

import random
from dataclasses import replace

import numpy as np
import pytest

from gbcd_hls import Design
from gbcd_hls.backends.numpy import evaluate
from gbcd_hls.backends.simd.halves import as_line, twin_ranks
from gbcd_hls.backends.simd.lanes import Lane
from gbcd_hls.backends.simd.rounding import round_in_parts
from gbcd_hls.dataflow import Column, Complex, Fixed, Format, Overflow, Rounding
from gbcd_hls.dataflow.patterns import Sweep
from gbcd_hls.dataflow.tracing import trace
from gbcd_hls.gbcd.config import WordLengths
from gbcd_hls.gbcd.description import describe

SWEEP = describe(Design()).graph.only(Sweep)


def is_narrow(kernel):
    return all(Lane.holding(*node.working_range) is Lane.NARROW for node in kernel.nodes)


def random_rounded_sum(rng):
    formats = [Format(rng.randint(4, 20), rng.randint(0, 12), rng.random() < 0.8) for _ in range(4)]
    result = Format(rng.randint(6, 30), rng.randint(0, 12), True, rng.choice([*Rounding]), rng.choice([*Overflow]))

    def rounded_sum(x):
        total = 0
        for _ in range(rng.randint(1, 5)):
            term = rng.choice(x) * rng.choice([*x, 0.375]) if rng.random() < 0.6 else rng.choice(x)
            total = rng.choice([total + term, total - term, term - total, -term + total])
        return total.to(result)

    return trace(rounded_sum, x=tuple(map(Fixed.of, formats)))


def test_rounding_in_parts_changes_no_bit():
    rng, narrowed = np.random.default_rng(1), 0
    for seed in range(150):
        kernel = random_rounded_sum(random.Random(seed))
        low, high = np.array([(node.low, node.high) for node in kernel.inputs]).T
        x = rng.integers(low, high + 1, (600, 4)) >> rng.integers(0, 12, (600, 4))
        x[:100] = np.where(rng.random((100, 4)) < 0.5, low, high)
        in_parts = round_in_parts(kernel)
        np.testing.assert_array_equal(evaluate(in_parts, x=x), evaluate(kernel, x=x), err_msg=f"seed {seed}")
        narrowed += is_narrow(in_parts) > is_narrow(kernel)
    assert narrowed >= 10


def test_the_default_estimate_needs_no_wide_lanes():
    assert not is_narrow(SWEEP.estimate)
    assert is_narrow(round_in_parts(SWEEP.estimate))


@pytest.mark.parametrize(
    ("slope", "highest", "fraction", "fits"),
    [(-32768, 32767, 14, True), (32768, 32767, 14, False), (5, 32768, 14, False), (5, 32767, 15, False)],
)
def test_a_line_needs_all_its_factors_in_16_bits(slope, highest, fraction, fits):
    def on_line(x, index):
        return Column.rom("offset", [[7, -9, 1]])[index] + x * Column.rom("slope", [[slope, 3]])[index]

    kernel = trace(on_line, x=Fixed.between(-32768, highest, fraction), index=Fixed.between(0, 1))
    line = as_line(kernel.result.node)
    assert (line is not None) == fits
    if line:
        assert np.array(line.table.pages[0], "<i4").view("<i2").tolist() == [slope, 7, 3, -9]
        assert line.unit == 1 << fraction


def test_ranks_are_twins_only_if_they_fit_16_bits_and_serve_to_read_tables():
    def denoise(v, segments, formats):
        return Complex(*(segments.start.rank(abs(part)) >> 5 for part in (v.re, v.im))).to(formats.z)

    assert len(twin_ranks(SWEEP.denoise)) == 2
    for design in (Design(word_lengths=WordLengths(z=14)), replace(Design(), kernels=denoise)):
        assert not twin_ranks(describe(design).graph.only(Sweep).denoise)
