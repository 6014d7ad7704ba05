"""Kernels are printed from their traces: whatever a kernel is altered to, simd follows the golden model."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from gbcd_hls import Design
from gbcd_hls.dataflow import Complex, select
from gbcd_hls.dataflow.nodes import Op
from gbcd_hls.gbcd.blocks import Mode
from gbcd_hls.gbcd.description import describe
from gbcd_hls.verify import stimuli
from tests.backends.simd.simd_support import LANE_WIDTHS, assert_same_streams
from tests.random_kernels import with_random_kernel

DESIGN = Design(12, 5, 2)


@pytest.mark.parametrize(("seed", "instruction_set"), list(enumerate(LANE_WIDTHS)))
def test_random_kernels(monkeypatch, seed, instruction_set):
    monkeypatch.setenv("GBCD_SIMD", instruction_set)
    description = with_random_kernel(describe(DESIGN), seed, 200)
    assert {node.op for node in description.stages[-3].kernel.nodes} == set(Op) - {Op.INPUT}
    assert_same_streams(description, stimuli.corner_blocks(DESIGN, 40))


@dataclass(frozen=True)
class RandomSegments(Mode):
    """Tables that no denoiser has: starts that tie, and steep lines whose offsets need all their bits."""

    seed: int = 0

    def codes(self, design):
        rng, formats, codes = np.random.default_rng(self.seed), design.formats, super().codes(design)
        shape, fraction = codes["segments"].shape[:2], formats.slope.fraction
        start = np.sort(rng.integers(0, formats.start.highest + 1, shape) >> self.seed % 5 & -(1 << self.seed % 7))
        start[:, 0] = 0
        slope = rng.integers(0, formats.slope.highest + 1, shape) >> rng.integers(0, 8, shape)
        offset = np.maximum(rng.integers(-500, 500, shape) - (slope * start >> fraction), formats.offset.lowest)
        return codes | {"segments": np.stack([start, slope, offset], axis=-1)}


@pytest.mark.parametrize("instruction_set", LANE_WIDTHS)
def test_any_table_is_searched_and_read_alike(monkeypatch, instruction_set):
    monkeypatch.setenv("GBCD_SIMD", instruction_set)
    blocks = stimuli.corner_blocks(Design(), 9)
    modes = tuple(RandomSegments(256, seed=seed) for seed in range(len(blocks.h)))
    assert_same_streams(Design(), replace(blocks, modes=modes))


def test_streams_may_be_wider_than_32_bits():
    def round_gram(product, formats):
        return product.to(replace(formats.gram, width=formats.gram.width + 5, fraction=formats.gram.fraction + 5))

    def mirror_gram(g, formats):
        return g.conjugate().to(g.re.format)

    def round_matched_filter(product, formats):
        return product * (1 + 2**-10)

    design = replace(DESIGN, kernels=[round_gram, mirror_gram, round_matched_filter])
    assert abs(assert_same_streams(design, stimuli.corner_blocks(DESIGN, 20))["y_mf"]).max() > 2**31


def test_an_altered_denoiser_changes_both_alike_whatever_its_variables_are_called():
    def denoise(v, segments, formats):
        """Ends in a backslash \\"""
        long, narrow, result, v_in = v.re * 0.75, v.im * 0.75, segments.slope[0], abs(v.re)
        return Complex(long * result, select(v_in < 2, narrow, 0)).to(formats.z)

    blocks = stimuli.corner_blocks(DESIGN, 20)
    before, after = (assert_same_streams(design, blocks) for design in (DESIGN, replace(DESIGN, kernels=denoise)))
    assert not np.array_equal(after["llr"], before["llr"])
