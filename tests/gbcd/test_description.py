"""The graph's shape, and that each of its stages computes what Algorithm 1 says."""

from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gbcd_hls import Design, InputError, WordLengths
from gbcd_hls.backends import numpy as golden
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.dataflow.patterns import Sweep
from gbcd_hls.dataflow.records import leaves
from gbcd_hls.dataflow.streams import Rate
from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import ROUNDINGS
from gbcd_hls.gbcd.description import describe
from gbcd_hls.gbcd.parameters import BETA_RANGE, RHO_RANGE, ParameterSet
from gbcd_hls.gbcd.qam import grid_energy, pam_size
from gbcd_hls.gbcd.segments import encode_set
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol
from gbcd_hls.verify import stimuli

LIMITS = {entry.name: entry.metadata["limits"] for entry in fields(WordLengths)}
LONGEST = WordLengths(**{name: high for name, (_, high) in LIMITS.items()})
KINDS = [("sinr", 2), ("sinr", 1), ("none", 2), ("none", 1), ("paired", 2)]
DENOISE = describe(Design(K=1)).graph.only(Sweep).denoise


@st.composite
def designs(draw):
    U, (order, L) = draw(st.integers(1, 9)), draw(st.sampled_from(KINDS))
    bits = {name: draw(st.sampled_from(limits) | st.integers(*limits)) for name, limits in LIMITS.items()}
    B = draw(st.sampled_from([U, 1024]) | st.integers(U, 200))
    return Design(B, U, draw(st.integers(1, 3)), L, order, WordLengths(**bits), draw(st.sampled_from(ROUNDINGS)))


@pytest.mark.parametrize(
    ("choices", "ordering"),
    [
        ({}, "interference_sum sinr_unit sorter blocks"),
        ({"L": 1}, "interference_sum sinr_unit sorter"),
        ({"order": "none"}, "no_sorter blocks"),
        ({"order": "paired"}, "pairing interference_sum sinr_unit pair_keys sorter"),
    ],
)
def test_the_stages(choices, ordering):
    stages = describe(Design(**choices)).graph.stages
    per_channel = f"gram {ordering} inverter alpha_unit llr_scaler".split()
    assert [stage.name for stage in stages if stage.rate is Rate.CHANNEL] == per_channel
    assert [stage.name for stage in stages if stage.rate is Rate.VECTOR] == ["matched_filter", "bcd", "llr_unit"]


def test_the_default_word_lengths_are_the_papers():
    streams = describe(Design()).graph.streams
    widths = {
        name: {format.width for format in streams[name].fields.values()} for name in ("h", "y", "g", "y_mf", "llr")
    }
    assert widths == {"h": {12}, "y": {12}, "g": {15}, "y_mf": {18}, "llr": {18}}
    assert Design().formats.z.width == 11


def test_longer_blocks_are_refused():
    with pytest.raises(InputError, match="L must be 1 or 2"):
        describe(Design(L=3))


@pytest.mark.parametrize("bits", [LONGEST, WordLengths(gram=20, inverse=6), WordLengths(gram=6, inverse=24, z=16)])
@pytest.mark.parametrize(("B", "U"), [(1, 1), (1024, 64)])
def test_word_lengths_at_their_limits_fit_the_back_ends(B, U, bits):
    assert describe(Design(B, U, order="paired", word_lengths=bits)).graph.output.shape == (U,)


@settings(max_examples=30)
@given(designs())
def test_every_value_stays_within_its_declared_range(design):
    """The ranges size every word in C++ and Verilog, while the golden model has 64 bits to spare."""
    apply = golden.kernels._apply

    def checked_apply(node, operands, tables):
        codes = apply(node, operands, tables)
        assert node.low <= codes.min(initial=node.low) and codes.max(initial=node.high) <= node.high, node.name
        return codes

    engine = GoldenEngine(describe(design))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(golden.kernels, "_apply", checked_apply)
        streams = engine.run(stimuli.corner_blocks(design, 2))
    for name, stream in engine.graph.streams.items():
        for (_, leaf), codes in zip(leaves(stream.element), np.moveaxis(streams[name], -1, 0), strict=True):
            assert leaf.node.low <= codes.min() <= codes.max() <= leaf.node.high, name


@pytest.mark.parametrize(("order", "L"), KINDS)
@pytest.mark.parametrize(("B", "U"), [(64, 8), (45, 5), (8, 1)])
def test_with_long_words_every_stage_is_the_references(B, U, order, L):
    design = Design(B, U, 3, L, order, LONGEST)
    engine, blocks = GoldenEngine(describe(design)), stimuli.link_blocks(design, stimuli.every_mode(3), 8)
    streams, formats = engine.run(blocks), engine.formats

    def values(name, block):
        return streams[name][block] @ [1, 1j] * engine.graph.streams[name].fields["re"].step

    for block, mode in enumerate(blocks.modes):
        # The core's symbols are the grid over √Q, and the reference's have unit energy.
        size = (grid_energy(mode.qam) / mode.qam) ** 0.5
        H, y, N0 = values("h", block).T[None], values("y", block)[None], blocks.noise[[block]] * formats.noise.step
        G = reference.gram_matrix(H)
        j, i = np.tril_indices(U)
        np.testing.assert_allclose(values("g", block), G[0, i, j], rtol=0, atol=formats.gram.step)
        np.testing.assert_allclose(values("y_mf", block), (y @ H.conj())[0], rtol=0, atol=formats.y_mf.step)
        assert streams["order"][block, :, 0].tolist() == reference.preprocess(G, N0, L, order).order[0].tolist()
        expected = reference.detect(H, y / size, N0, mode.qam, 3, L, order, mode.parameters)[0]
        llr, unused = np.split(streams["llr"][block] * formats.llr.step, [bits_per_symbol(mode.qam)], axis=-1)
        np.testing.assert_allclose(llr, expected, rtol=0.005, atol=0.05)
        assert not unused.any()


@given(st.sampled_from(QAM_ORDERS), st.floats(*RHO_RANGE), st.floats(*BETA_RANGE))
def test_the_denoiser_follows_the_pme_for_any_allowed_parameters(qam, rho, beta):
    design = Design(K=1)
    formats, size = design.formats, pam_size(qam)
    segments = encode_set(ParameterSet((rho,), (beta,)), qam, 1, formats).segments
    for codes, format in zip(segments[0].T, (formats.start, formats.slope, formats.offset), strict=True):
        assert format.lowest <= codes.min() <= codes.max() <= format.highest
    v = np.arange(formats.v.lowest, formats.v.highest + 1, 7)
    z = golden.evaluate(DENOISE, v=np.stack([v, -v], axis=-1), segments=segments)
    expected = reference.piecewise_linear_pme(v * formats.v.step * size, rho, beta, qam) / size
    assert np.array_equal(z[:, 0], -z[:, 1])
    # A corner moves by up to half a step, on a slope of up to 12.
    assert np.abs(z[:, 0] - expected / formats.z.step).max() < 1.5 + (rho + 1 / beta) / 2
