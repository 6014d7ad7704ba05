import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import ORDERS
from gbcd_hls.gbcd.parameters import BETA_RANGE, RHO_RANGE, ParameterSet
from gbcd_hls.gbcd.qam import modulate, pam_size
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol

CAPTURES = ["los_128x16_64qam", "nlos_128x16_256qam", "nlos_16x16_qpsk", "nlos_32x4_16qam"]
TRAINED = ParameterSet((0.9, 1.4, 2.5), (0.9, 0.98, 1.01), 1.5)

pytestmark = pytest.mark.filterwarnings("error")


def transmission(B=32, U=6, qam=16, N0=0.1, N=3, T=5, seed=0):
    rng = np.random.default_rng(seed)

    def normal(*shape):
        return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)

    H, bits = normal(N, B, U), rng.integers(0, 2, (N, T, U, bits_per_symbol(qam)))
    return H, modulate(bits) @ H.mT + np.sqrt(N0) * normal(N, T, B), np.full(N, N0), bits


def brute_force_llrs(estimate, gain, variance, qam):
    labels = np.array(list(itertools.product((0, 1), repeat=bits_per_symbol(qam))))
    distance = np.abs(estimate[..., None] - gain[..., None] * modulate(labels)) ** 2 / variance[..., None]
    return np.stack([distance[..., bit == 0].min(-1) - distance[..., bit == 1].min(-1) for bit in labels.T], axis=-1)


@pytest.mark.parametrize("name", CAPTURES)
def test_matches_the_captures(reference_data, name):
    capture, expected = (np.load(reference_data / "captures" / f"{name}{kind}.npz") for kind in ("", ".expected"))
    H, y, N0 = capture["H"].astype(complex), capture["y"].astype(complex), capture["N0"]
    qam, K = int(expected["qam"]), int(expected["K"])
    trained = ParameterSet(expected["rho"], expected["beta"], expected["alpha_scale"])
    for key, parameters in (("llr_box", None), ("llr_pme", trained)):
        llr = reference.detect(H, y, N0, qam, K, 2, "sinr", parameters)
        np.testing.assert_allclose(llr, expected[key], rtol=1e-10, atol=1e-10)

    G = reference.gram_matrix(H)
    np.testing.assert_array_equal(reference.preprocess(G, N0, 2, "sinr").order, expected["order"])
    ocd = reference.preprocess(G, N0, 1, "none")
    _, z = reference.equalize(ocd, reference.matched_filter(H, y), qam, K, reference.box_denoiser(qam))
    np.testing.assert_allclose(z, expected["z_ocd"], rtol=0, atol=1e-13)


@given(st.sampled_from(QAM_ORDERS), st.floats(*RHO_RANGE), st.floats(*BETA_RANGE))
def test_the_piecewise_linear_pme_is_the_sum_of_its_ramps(qam, rho, beta):
    shifts = 2 * beta * np.arange(1 - pam_size(qam) // 2, pam_size(qam) // 2)
    x = np.concatenate([np.linspace(-60, 60, 1201), shifts + 1 / rho, shifts - 1 / rho])
    ramps = np.clip(rho * (x[:, None] + shifts), -1, 1)
    np.testing.assert_allclose(reference.piecewise_linear_pme(x, rho, beta, qam), ramps.sum(axis=1), atol=1e-12)


@pytest.mark.parametrize("qam", QAM_ORDERS)
def test_unit_rho_and_beta_give_box(qam):
    H, y, N0, _ = transmission(qam=qam)
    box, pme = (reference.detect(H, y, N0, qam, 3, 2, "sinr", entry) for entry in (None, ParameterSet.box(3)))
    np.testing.assert_allclose(pme, box, rtol=1e-9, atol=1e-9)


def test_the_exact_pme():
    x = np.linspace(-3, 3, 13)
    np.testing.assert_allclose(reference.exact_pme(x, 0.7, 0.9, 4), np.tanh(2 * 0.7 * 0.9 * x), atol=1e-14)
    np.testing.assert_array_equal(reference.exact_pme(np.array([-1e4, -2.1, 4.2]), 1e3, 1.0, 64), [-7, -3, 5])


@pytest.mark.parametrize(("U", "L"), [(1, 2), (5, 1), (5, 2), (7, 3), (4, 4), (3, 8)])
def test_any_block_size_is_block_coordinate_descent_on_y(U, L):
    H, y, N0, _ = transmission(U=U, N=1)
    z, v, edge = np.zeros((U, 5), complex), np.zeros((U, 5), complex), 3 / np.sqrt(10)
    for _, first in itertools.product(range(3), range(0, U, L)):
        block = slice(first, first + L)
        z[block] = 0
        v[block] = np.linalg.lstsq(H[0][:, block], y[0].T - H[0] @ z)[0]
        z[block] = np.clip(v[block].real, -edge, edge) + 1j * np.clip(v[block].imag, -edge, edge)
    power = np.sum(np.abs(H[0]) ** 2, axis=0)
    mu = power / (power + N0)
    expected = brute_force_llrs(v.T, mu, mu * (1 - mu), 16)
    np.testing.assert_allclose(reference.detect(H, y, N0, 16, 3, L, "none", None)[0], expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("U", [1, 2, 7, 8])
def test_the_paired_order(U):
    H, _, N0, _ = transmission(B=8, U=U, N=20)
    for G, order in zip(H.conj().mT @ H, reference.preprocess(H.conj().mT @ H, N0, 2, "paired").order, strict=True):
        power, cross = G.diagonal().real, np.abs(G) ** 2
        pairs, left = [], set(range(U))
        for i, j in sorted(itertools.combinations(range(U), 2), key=lambda p: -cross[p] / power[p[0]] / power[p[1]]):
            if {i, j} <= left:
                left -= {i, j}
                cost = sum(np.delete(cross[u], [i, j]).sum() / power[u] ** 2 + N0[0] / power[u] for u in (i, j))
                pairs.append((cost, i, j))
        assert order.tolist() == [user for _, *pair in sorted(pairs) for user in pair] + list(left)


def test_one_pair_is_zero_forcing_with_its_own_variance():
    H, y, N0, _ = transmission(U=2, qam=64)
    variance = TRAINED.alpha_scale * N0[:, None, None] * np.linalg.diagonal(np.linalg.inv(H.conj().mT @ H))[:, None]
    expected = brute_force_llrs(y @ np.linalg.pinv(H).mT, np.ones(2), variance.real, 64)
    np.testing.assert_allclose(reference.detect(H, y, N0, 64, 3, 2, "paired", TRAINED), expected, rtol=1e-9, atol=1e-9)


def test_ties_go_to_the_lower_index():
    G = np.diag([1.0, 2.0, 1.0, 2.0])[None] + 0j
    assert reference.preprocess(G, np.ones(1), 2, "sinr").order.tolist() == [[1, 3, 0, 2]]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("scale", [1e-150, 1e-5, 1e150])
def test_scale_makes_no_difference(order, scale):
    H, y, N0, _ = transmission()
    scaled = reference.detect(H * scale, y * scale, N0 * scale**2, 16, 3, 2, order, TRAINED)
    np.testing.assert_allclose(scaled, reference.detect(H, y, N0, 16, 3, 2, order, TRAINED), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("order", ORDERS)
def test_no_noise_saturates_with_the_right_signs(order):
    H, y, N0, bits = transmission(N0=0.0)
    llr = reference.detect(H, y, N0, 16, 3, 2, order, None)
    assert np.isfinite(llr.astype(np.float32)).all() and np.abs(llr).min() > 1e6
    np.testing.assert_array_equal(llr > 0, bits)
    np.testing.assert_array_equal(reference.detect(H, y, N0 + 1e-300, 16, 3, 2, order, None), llr)


@pytest.mark.parametrize("order", ["sinr", "paired"])
@pytest.mark.parametrize("U", [5, 6])
@pytest.mark.parametrize("absent", [[0], [1, 3], [0, 1, 2]])
def test_absent_users_sort_last_get_zeros_and_disturb_nobody(order, U, absent):
    H, y, N0, _ = transmission(U=U)
    H[..., absent] = 0
    assert np.isin(reference.preprocess(H.conj().mT @ H, N0, 2, order).order[:, U - len(absent) + 1 :], absent).all()
    llr = reference.detect(H, y, N0, 16, 3, 2, order, TRAINED)
    assert not llr[:, :, absent].any()
    without = reference.detect(np.delete(H, absent, axis=2), y, N0, 16, 3, 2, order, TRAINED)
    np.testing.assert_allclose(np.delete(llr, absent, axis=2), without, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("N0", [0.0, 0.1, 1e300])
@pytest.mark.parametrize("fault", ["identical", "faint", "all zero"])
def test_degenerate_channels_give_finite_llrs(order, N0, fault):
    H, y, _, _ = transmission()
    H[..., 1] = H[..., 0] if fault == "identical" else H[..., 1] * 1e-155
    H *= fault != "all zero"
    llr = reference.detect(H, y, np.full(3, N0), 16, 3, 2, order, TRAINED)
    assert np.isfinite(llr).all()
    assert llr.any() == (fault != "all zero")


@pytest.mark.parametrize("order", ORDERS)
def test_the_same_code_runs_on_jax_arrays(order):
    import jax

    H, y, N0, _ = transmission(U=3)

    def detect(H, y, N0):
        denoiser = reference.pme_denoiser(16, TRAINED.rho, TRAINED.beta)
        return reference.detect_with(H, y, N0, 16, 3, 2, order, denoiser, TRAINED.alpha_scale)

    np.testing.assert_allclose(jax.jit(detect)(H, y, N0), detect(H, y, N0), rtol=1e-3, atol=1e-2)


def test_single_precision_is_kept():
    H, y, N0, _ = transmission()
    single = H.astype(np.complex64), y.astype(np.complex64), N0.astype(np.float32)
    assert reference.detect_with(*single, 16, 3, 2, "paired", reference.box_denoiser(16)).dtype == np.float32


@pytest.mark.parametrize(
    ("K", "L", "order", "message"), [(2, 2, "sinr", "K = 2"), (3, 3, "paired", "L = 2"), (3, 2, "best", "one of")]
)
def test_bad_arguments(K, L, order, message):
    with pytest.raises(InputError, match=message):
        reference.detect(*transmission()[:3], 16, K, L, order, TRAINED)


@pytest.mark.parametrize("order", ORDERS)
def test_the_lmmse_start_follows_its_definition(order):
    H, y, N0, _ = transmission(B=8, U=5, N=1)
    G, y_mf = reference.gram_matrix(H), reference.matched_filter(H, y)[0]
    users = reference.preprocess(G, N0, 2, order).order[0]
    G, A = G[0], G[0] + N0[0] * np.eye(5)

    def denoise(v, k):
        parts = reference.piecewise_linear_pme(v.view(float) * 10**0.5, TRAINED.rho[k], TRAINED.beta[k], 16)
        return parts.view(complex) / 10**0.5

    v, z = np.zeros_like(y_mf), np.zeros_like(y_mf)
    for left in (users, users[2:], users[4:]):
        estimate = (y_mf - z @ G.T)[:, left] @ np.linalg.inv(A[np.ix_(left, left)]).T
        z[:, left[:2]] = denoise(np.ascontiguousarray(estimate[:, :2]), 0)
    for k, block in itertools.product((1, 2), (users[:2], users[2:4], users[4:])):
        K_m = np.linalg.inv(G[np.ix_(block, block)])
        v[:, block] = estimate = z[:, block] + (y_mf - z @ G.T)[:, block] @ K_m.T
        z[:, block] = denoise(np.ascontiguousarray(estimate), k)
    variance = TRAINED.alpha_scale * N0[0] * np.linalg.inv(A).diagonal().real
    expected = brute_force_llrs(v, np.ones(5), variance, 16)
    np.testing.assert_allclose(reference.detect(H, y, N0, 16, 3, 2, order, TRAINED, "lmmse")[0], expected, atol=1e-9)


@pytest.mark.parametrize("name", CAPTURES)
def test_the_lmmse_start_alone_is_sionnas_lmmse(reference_data, name):
    capture, expected = (np.load(reference_data / "captures" / f"{name}{kind}.npz") for kind in ("", ".expected"))
    llr = reference.detect(capture["H"], capture["y"], capture["N0"], int(expected["qam"]), 1, 2, "sinr", None, "lmmse")
    np.testing.assert_allclose(llr, expected["llr_lmmse"], rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(("K", "N0", "order"), [*itertools.product((1, 3), (0, 0.1, 1e40), ("sinr", "paired"))])
def test_the_lmmse_start_survives_silent_and_identical_users(K, N0, order):
    H, y, _, _ = transmission()
    H[..., 1], H[..., 3], H[2] = H[..., 0], 0, 0
    llr = reference.detect(H, y, np.full(3, N0), 16, K, 2, order, None, "lmmse")
    assert np.isfinite(llr).all() and llr[0, :, 2].all()
    assert not llr[:, :, 3].any() and not llr[2].any()
