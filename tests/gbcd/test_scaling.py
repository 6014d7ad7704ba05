import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from gbcd_hls import Design, Detector
from gbcd_hls.dataflow import Format
from gbcd_hls.gbcd import scaling
from gbcd_hls.gbcd.qam import grid_energy, modulate
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol
from gbcd_hls.link.channels import open_channel

pytestmark = pytest.mark.filterwarnings("error")


def normal(rng, *shape):
    return rng.standard_normal((*shape, 2)) @ [1, 1j] / np.sqrt(2)


def documented_scale(H, N0, qam, formats):
    """The rule as docs/formats.md gives it, for one block."""
    power, e = abs(H) ** 2, grid_energy(qam) / qam
    return min(
        np.sqrt(63 / 64 * formats.energy.largest / power.sum(axis=0).max()),
        formats.h.largest / max(abs(H.real).max(), abs(H.imag).max()),
        formats.y.largest / (6 * np.sqrt(e * (power.sum(axis=1).max() + N0) / 2)),
    )


@given(
    size=st.sampled_from([(1, 1), (16, 16), (45, 3), (128, 16), (1024, 2)]),
    qam=st.sampled_from(QAM_ORDERS),
    decades=st.floats(-100, 100),
    snr_db=st.floats(-20, 60),
    spike=st.sampled_from([1, 30]),
)
def test_the_gains_follow_the_documented_rule(size, qam, decades, snr_db, spike):
    formats, H = Design(*size).formats, normal(np.random.default_rng(1), 1, *size) * 10**decades
    H[0, 0, 0] *= spike
    N0 = np.array([size[1] * 10 ** (2 * decades - snr_db / 10)])
    gains = scaling.choose_gains(scaling.measure(H), N0, qam, formats)
    a = documented_scale(H[0], N0[0], qam, formats)
    assert gains.h[0] * formats.h.step == pytest.approx(a, rel=1e-3, abs=0)
    assert gains.y[0] * formats.y.step == pytest.approx(a * np.sqrt(grid_energy(qam) / qam), rel=1e-3, abs=0)
    assert gains.noise[0] == pytest.approx(a * a * N0[0] / formats.noise.step, rel=2e-3, abs=1)

    codes, clipped = scaling.quantise(H, gains.h, formats.h)
    assert clipped == 0
    assert np.sum((codes * formats.h.step) ** 2, axis=(1, 3)).max() <= formats.energy.largest


def test_the_statistics_do_not_depend_on_the_order_of_summation():
    H = normal(np.random.default_rng(1), 2, 1024, 64)
    first, second = scaling.measure(H), scaling.measure(H[:, ::-1, ::-1])
    for name in ("exponent", "peak", "column", "row", "total"):
        assert np.array_equal(getattr(first, name), getattr(second, name))


def test_the_snr_is_the_received_power_of_an_antenna_over_the_noise():
    H = np.array([3e-7j, 3e-7, 0])[:, None, None] * np.ones((3, 8, 2))
    snr = scaling.measure(H).snr_db(np.array([1.8e-15, 0, 1]), B=8)
    assert snr.tolist() == [pytest.approx(20, abs=1e-3), np.inf, -np.inf]


def test_quantising_rounds_ties_to_even_and_clips_symmetrically():
    values = np.array([[[0.25 + 0.75j, -0.25 + 3.7j, 3.75 - 3.75j, 1e308 - 1e308j]]])
    codes, clipped = scaling.quantise(values, np.array([2.0]), Format(4))
    assert (codes[0, 0].tolist(), clipped) == ([[0, 2], [0, 7], [7, -7], [7, -7]], 4)


def information(llr, bits):
    """A bit's mutual information with its LLR, as a decoder that ignores the LLRs' scale can use it.

    This is the generalised mutual information, 1 − E log2(1 + exp(∓s·LLR)) at the best s.
    """
    agreement = np.where(bits, llr, -llr).astype(np.float64).ravel()
    best = minimize_scalar(lambda s: np.logaddexp(0, -s * agreement).mean(), bounds=(0.01, 3), options={"xatol": 0.002})
    return 1 - best.fun / np.log(2)


@pytest.mark.parametrize(
    ("condition", "B", "K", "qam", "snr_db"),
    [("nlos", 128, 3, 256, 21), ("los", 128, 3, 256, 19), ("nlos", 16, 6, 4, 12)],
)
@pytest.mark.parametrize("denoiser", ["box", "pme"])
def test_fixed_point_costs_under_a_tenth_of_a_decibel(condition, B, K, qam, snr_db, denoiser):
    channel, rng = open_channel(f"umi-{condition}", B, 16), np.random.default_rng(1)
    H = np.concatenate([channel.drop(index, 1)[::4] for index in range(40)]).astype(complex)
    bits = rng.integers(0, 2, (len(H), 16, 16, bits_per_symbol(qam)))
    signal, noise = modulate(bits) @ H.mT, normal(rng, len(H), 16, B)

    def measured(backend, decibels, scale=1.0):
        N0 = 16 * 10 ** (-decibels / 10)
        detector = Detector(B, 16, qam, K, denoiser=denoiser, backend=backend, condition=condition)
        y = signal + np.sqrt(N0) * noise
        return information(detector.detect(H * scale, y * scale, N0 * scale**2, snr_db), bits)

    floating = measured("float", snr_db)
    per_decibel = (floating - measured("float", snr_db - 0.25)) / 0.25
    costs = [(floating - measured("numpy", snr_db, scale)) / per_decibel for scale in (1, 1.3e-5, 7e8, 1e-100)]
    print(f"\n{condition} {B}×16 {denoiser}: {floating:.4f} bit; fixed point costs", *(f"{c:.4f}" for c in costs), "dB")
    assert per_decibel > 0.002
    assert max(costs) < 0.1
