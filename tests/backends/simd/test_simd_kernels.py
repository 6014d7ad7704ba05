"""Kernels are printed from their traces: whatever a kernel is altered to, simd follows the golden model."""

import random
from dataclasses import replace

import numpy as np
import pytest

from gbcd_hls import Detector
from gbcd_hls.dataflow import Column, Complex, Format, Overflow, Rounding, kernel, maximum, minimum, reciprocal, select
from gbcd_hls.dataflow.nodes import Op
from gbcd_hls.dataflow.tracing import WIDEST_WORD
from gbcd_hls.dataflow.values import constant
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.kernels import bcd, gram, llr, matched_filter
from gbcd_hls.verify import stimuli
from tests.backends.simd.simd_support import LANE_WIDTHS, assert_same_streams

DESIGN = Design(12, 5, 2)


def random_format(rng, x):
    width = rng.choice([2, 5, 16, 30, 31, 32, 33, 47, 61])
    fraction = x.format.fraction - rng.choice([-3, 0, 1, 4, 17, 31, 32, 35])
    signed = rng.random() < 0.7
    overflow = rng.choice(list(Overflow) if signed else [Overflow.WRAP, Overflow.SATURATE])
    return Format(width, fraction, signed, rng.choice(list(Rounding)), overflow)


def low_bits(x, width):
    return (x << x.format.fraction).to(Format(width, signed=False))


def random_look_up(rng, a, b):
    bits, reach = rng.choice([1, 3, 4, 5, 6]), 2 ** rng.choice([10, 45])
    pages = [[rng.randrange(-reach, reach) for _ in range(2**bits)] for _ in range(rng.choice([1, 2, 4]))]
    page = low_bits(b, len(pages) // 2) if len(pages) > 1 else None
    return Column.rom("table", pages, page=page)[low_bits(a, bits)]


def random_rank(rng, x):
    x = abs(x)
    starts = sorted(int((x.node.high + 1) ** rng.random()) for _ in range(rng.choice([1, 4, 15, 22, 40])))
    return Column.rom("starts", [[0, *starts]], x.format.fraction).rank(x)


def random_step(rng, a, b, c):
    steps = [
        lambda: a + b,
        lambda: a - b,
        lambda: a * b,
        lambda: a * rng.choice([3, -0.375, 2**33 + 1]),
        lambda: -a,
        lambda: abs(a),
        lambda: minimum(a, b),
        lambda: maximum(a, b),
        lambda: select(a < b, b, c),
        lambda: select(low_bits(a, 1).equals(low_bits(b, 1)), a, c),
        lambda: select(a.equals(b), 5, c),
        lambda: a << rng.randint(-9, 9),
        lambda: a.to(random_format(rng, a)),
        lambda: a.to(random_format(rng, a)),
        lambda: a.scaled(low_bits(b, rng.choice([3, 6])), random_format(rng, a)),
        lambda: abs(a).normalised()[0],
        lambda: reciprocal(abs(a), 5).exponent,
        lambda: random_look_up(rng, a, b),
        lambda: random_rank(rng, a),
    ]
    return rng.choice(steps)()


def fits(node, seen):
    if node in seen:
        return True
    narrow_enough = max(map(abs, node.working_range)).bit_length() <= WIDEST_WORD and node.format.width <= WIDEST_WORD
    return narrow_enough and all(fits(operand, seen) for operand in node.operands)


def random_kernel(seed, steps):
    def compute_llrs(v, scale, modulation, formats):
        rng = random.Random(seed)
        values = [v.re, v.im, v.re * v.im, v.im * scale.stretch * v.re, scale.stretch, modulation, constant(-7)]
        while len(values) < steps:
            operands = [rng.choice(values[: rng.choice([7, steps])]) for _ in range(3)]
            if fits((value := random_step(rng, *operands)).node, {known.node for known in values}):
                values.append(value)
        return tuple(values)

    return compute_llrs


@pytest.mark.parametrize(("seed", "instruction_set"), list(enumerate(LANE_WIDTHS)))
def test_random_kernels(monkeypatch, seed, instruction_set):
    monkeypatch.setenv("GBCD_SIMD", instruction_set)
    monkeypatch.setattr(llr, "compute_llrs", random_kernel(seed, 200))
    assert {node.op for node in describe(DESIGN).graph.stages[-1].kernel.nodes} == set(Op) - {Op.INPUT}
    assert_same_streams(DESIGN, stimuli.corner_blocks(DESIGN, 40))


def test_streams_may_be_wider_than_32_bits(monkeypatch):
    def widened(format, bits):
        return replace(format, width=format.width + bits, fraction=format.fraction + bits)

    def compute_llrs(v, scale, modulation, formats):
        return tuple(v.re * v.im * (2**20 + bit) for bit in range(8))

    monkeypatch.setattr(gram, "round_gram", lambda product, formats: product.to(widened(formats.gram, 5)))
    monkeypatch.setattr(gram, "mirror_gram", lambda g, formats: g.conjugate().to(g.re.format))
    monkeypatch.setattr(matched_filter, "round_matched_filter", lambda product, formats: product * constant(1 + 2**-10))
    monkeypatch.setattr(llr, "compute_llrs", compute_llrs)
    streams = assert_same_streams(DESIGN, stimuli.corner_blocks(DESIGN, 20))
    assert min(abs(streams[name]).max() for name in ("llr", "y_mf")) > 2**31
    H, y = np.random.default_rng(1).standard_normal((2, 12, 12))
    detectors = (Detector.from_design(DESIGN, backend=backend) for backend in ("simd", "numpy"))
    np.testing.assert_array_equal(*(detector.detect(H[:, :5], y, 0.1) for detector in detectors))


def test_an_altered_denoiser_changes_both_alike_whatever_its_variables_are_called(monkeypatch):
    @kernel
    def denoise(v, segments, formats):
        """Ends in a backslash \\"""
        long, narrow, result, v_in = v.re * 0.75, v.im * 0.75, segments.slope[constant(0)], abs(v.re)
        return Complex(long * result, select(v_in < 2, narrow, 0)).to(formats.z)

    blocks = stimuli.corner_blocks(DESIGN, 20)
    before = assert_same_streams(DESIGN, blocks)
    monkeypatch.setattr(bcd, "denoise", denoise)
    assert not np.array_equal(assert_same_streams(DESIGN, blocks)["llr"], before["llr"])
