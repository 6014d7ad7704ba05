import sys
from functools import cache

import numpy as np
import pytest

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import ParameterSet, Scenario, load_table
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.sampling import complex_normal
from gbcd_hls.train import training, training_data, unfolding

DESIGN = Design(B=8, U=5, K=2)
SMALL = ["--B", 8, "--U", 5, "--K", 2, "--qam", 16, "--samples", 1000, "--epochs", 3]


def unfold(loss):
    return training._unfold(DESIGN.K, DESIGN.order, 16, loss)


@cache
def transmissions(snr_db=20):
    samples = training_data.draw_samples(open_channel("rayleigh", 8, 5), 1000, seed=0)
    return [training_data.transmit(s, training_data.preprocess(s, DESIGN, snr_db), 16, snr_db) for s in samples]


def margins(batch, parameters):
    denoiser = reference.pme_denoiser(16, parameters.rho, parameters.beta)
    v, _ = reference.equalize(batch.channel, batch.y_mf, 16, DESIGN.K, denoiser)
    return reference.soft_output(batch.channel, v, 16, "sinr", parameters.alpha_scale) * (2 * batch.bits - 1)


def save_drops(path, drops):
    H = complex_normal(np.random.default_rng(0), (drops, 3, 8, 5))
    np.savez(path, H=H)
    return H


def test_samples_have_the_noise_of_their_snr():
    batch = transmissions()[0]
    noise = (batch.y_mf - modulate(batch.bits) @ batch.channel.gram.mT)[:, 0]
    assert np.mean(np.abs(noise) ** 2 / np.linalg.diagonal(batch.channel.gram).real) == pytest.approx(5 / 100, rel=0.05)


@pytest.mark.parametrize("drops", [None, 2, 5, 101])
def test_training_and_validation_share_no_channel(tmp_path, drops):
    if drops:
        save_drops(tmp_path / "H.npz", drops)
    sets = training_data.draw_samples(open_channel(tmp_path / "H.npz" if drops else "umi-los", 8, 5), 200, seed=0)
    first, second = ({gram.tobytes() for gram in part.gram} for part in sets)
    assert not first & second
    assert len(first | second) == (3 * min(drops, 40) if drops else 400)
    assert len({noise.tobytes() for part in sets for noise in part.noise}) == 400


def test_the_paper_loss_is_the_papers_formula_and_training_lowers_it():
    fit = unfold("paper").fit(*transmissions(), [], epochs=20, seed=0)
    for parameters, loss in ((fit.parameters, fit.loss), (ParameterSet.box(2), fit.box_loss)):
        # −log P(right bit), with P = (1 + tanh(LLR / 2)) / 2
        entropy = np.logaddexp(0, -margins(transmissions()[1], parameters))
        assert loss == pytest.approx(entropy.sum(axis=(2, 3)).mean(), rel=1e-3)
    assert fit.loss < 0.7 * fit.box_loss


def test_one_lost_codeword_rules_the_paper_loss_but_not_the_codeword_loss():
    """The best scale for calibrated LLRs is 1, and it should stay so when one user in 200 is confidently wrong."""
    llr = np.random.default_rng(0).normal(8, 4, (50, 10, 4, 8))
    llr[0, :, 0] = -200
    scales = np.geomspace(0.1, 2, 14)
    paper, codeword = (
        scales[np.argmin([loss(scale * llr) for scale in scales])]
        for loss in (unfolding.paper_loss, unfolding.codeword_loss)
    )
    assert paper < 0.3 and 0.75 < codeword < 1.3


@pytest.mark.parametrize(("bits", "power"), [(2, 2), (4, 1), (8, 1)])
def test_the_codeword_loss_is_squared_only_for_qpsk(bits, power):
    entropy = bits * np.log(2)  # of LLRs that are all 0
    expected = np.log1p((entropy / unfolding.KNEE) ** power)
    assert unfolding.codeword_loss(np.zeros((3, 10, 4, bits))) == pytest.approx(expected, rel=1e-5)


def test_training_stops_after_ten_epochs_without_a_drop(monkeypatch):
    network = unfold("codeword")
    # BOX and the other start, their two trial epochs each, and then the winner's epochs.
    losses = iter([9.0, 9.5, 8.0, 7.0, 9.0, 9.0, 7.5, 6.0, *[6.5] * 50])
    monkeypatch.setattr(network, "_validate", lambda *_: next(losses))
    fit = network.fit(*transmissions(), [], epochs=40, seed=0)
    assert (fit.loss, fit.box_loss, fit.epochs) == (6.0, 9.0, 4 + 10)


def test_box_is_kept_when_nothing_beats_it(monkeypatch):
    network = unfold("codeword")
    monkeypatch.setattr(network, "_validate", lambda weights, _: float(np.abs(weights).sum()))
    assert network.fit(*transmissions(), [], epochs=3, seed=0).parameters == ParameterSet.box(2)


def test_an_option_that_xla_has_dropped_is_left_out(monkeypatch):
    monkeypatch.setattr(unfolding, "_COMPILER_OPTIONS", {"xla_no_such_option": True, "xla_disable_hlo_passes": ""})
    assert unfolding._compiler_options.__wrapped__() == {"xla_disable_hlo_passes": ""}


def test_a_trained_table_makes_fewer_errors_than_box(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli("train", *SMALL[:-2], "--channel", "rayleigh", "--snr", 20)
    assert "[1/1] 16-QAM, nlos, 20 dB" in result.stderr
    trained = load_table("b8_u5_k2_l2_sinr.yaml").select(16, "nlos", 20)
    pme, box = (np.mean(margins(transmissions()[1], entry) < 0) for entry in (trained, ParameterSet.box(2)))
    assert pme < 0.95 * box


def test_an_interrupted_run_keeps_its_sets_and_resumes_to_the_same_table(cli, tmp_path, monkeypatch):
    whole, resumed = tmp_path / "whole.yaml", tmp_path / "résumé d.yaml"
    cli("train", *SMALL, "--snr", "10:12", "--out", whole)
    preprocess = training_data.preprocess

    def interrupt_at_12_db(samples, design, snr_db):
        if snr_db == 12:
            raise KeyboardInterrupt
        return preprocess(samples, design, snr_db)

    with monkeypatch.context() as patch:
        patch.setattr(training_data, "preprocess", interrupt_at_12_db)
        assert "resumes" in cli("train", *SMALL, "--snr", "10:12", "--out", resumed, status=130).stderr
    assert load_table(resumed).snrs(16, "nlos") == [10, 11]
    assert "Training 1 set " in cli("train", *SMALL, "--snr", "10:12", "--out", resumed).stderr
    assert resumed.read_bytes() == whole.read_bytes()
    assert "already" in cli("train", *SMALL, "--snr", "10:12", "--out", resumed).stderr


def test_conditions_share_a_table_and_other_settings_need_retrain(cli, tmp_path):
    command = ["train", *SMALL, "--out", tmp_path / "t.yaml"]
    cli(*command, "--snr", 10)
    cli(*command, "--snr", 10, "--channel", "umi-los")
    before = load_table(tmp_path / "t.yaml")
    assert "--retrain" in cli(*command, "--snr", 11, "--seed", 5, status=1).stderr
    assert "another detector" in cli(*command, "--snr", 11, "--order", "none", "--retrain", status=1).stderr
    assert load_table(tmp_path / "t.yaml") == before
    cli(*command, "--snr", 11, "--seed", 5, "--retrain")
    after = load_table(tmp_path / "t.yaml")
    assert list(after.sets) == [(16, "los", 10), (16, "nlos", 11)]
    assert after.select(16, "los", 10) == before.select(16, "los", 10)
    assert (after.training["los"]["seed"], after.training["nlos"]["seed"]) == (0, 5)


def test_two_runs_into_one_table_keep_each_others_sets(tmp_path):
    path, recipe = tmp_path / "t.yaml", training.Recipe(samples=1000, epochs=1)
    runs = [training.Training(path, DESIGN, open_channel("rayleigh", 8, 5), name, recipe) for name in ("los", "nlos")]
    for _ in zip(*(run.run(run.remaining([16], [5, 6])) for run in runs), strict=True):
        pass
    assert set(load_table(path).sets) == {Scenario(16, name, snr) for name in ("los", "nlos") for snr in (5, 6)}


def test_a_file_with_absent_and_identical_users_trains(cli, tmp_path):
    H = save_drops(tmp_path / "H.npz", 40)
    H[:4, ..., 0], H[4:8, ..., 1] = 0, H[4:8, ..., 2]
    np.savez(tmp_path / "H.npz", H=H * 1e-6)
    cli("train", *SMALL[4:], "--channel", tmp_path / "H.npz", "--snr", 20, "--out", tmp_path / "t.yaml")
    table = load_table(tmp_path / "t.yaml")
    assert table.fits(DESIGN) and table.training["nlos"]["channel"]["name"] == "H.npz"
    assert table.select(16, "nlos", 20).alpha_scale > 1.1  # Adam has moved it, so no gradient was NaN


def test_one_drop_is_too_few(tmp_path):
    save_drops(tmp_path / "H.npz", 1)
    with pytest.raises(InputError, match="one drop"):
        training_data.draw_samples(open_channel(tmp_path / "H.npz"), 100, seed=0)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--snr", 20.5], "whole SNRs from 0 to 25"),
        (["--snr", 26], "whole SNRs from 0 to 25"),
        (["--snr", ""], "nothing to train"),
        (["--qam", 32], "qam must be"),
        (["--samples", 150], "multiple of the batch size"),
        (["--epochs", 0], "epochs must be at least 1"),
        (["--loss", "mse"], "codeword, paper"),
        (["--condition", "indoor"], "los, nlos"),
    ],
)
def test_bad_flags_leave_no_file(cli, tmp_path, flags, message):
    assert message in cli("train", *SMALL, *flags, "--out", tmp_path / "t.yaml", status=1).stderr
    assert not list(tmp_path.iterdir())


def test_a_file_that_is_not_ours_is_left_alone(cli, tmp_path):
    (tmp_path / "t.yaml").write_text("mine: 1\n")
    cli("train", *SMALL, "--retrain", "--out", tmp_path / "t.yaml", status=1)
    assert (tmp_path / "t.yaml").read_text() == "mine: 1\n"


def test_without_jax_the_error_names_the_extra(cli, tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "gbcd_hls.train.unfolding")
    monkeypatch.setattr(training, "_unfold", training._unfold.__wrapped__)
    monkeypatch.setitem(sys.modules, "jax", None)
    assert "gbcd-hls[train]" in cli("train", *SMALL, "--out", tmp_path / "t.yaml", status=1).stderr


def test_a_table_for_the_lmmse_start_serves_only_that_start(cli, tmp_path):
    cli("train", *SMALL, "--init", "lmmse", "--channel", "panel", "--snr", 25, "--out", tmp_path / "t.yaml")
    table = load_table(tmp_path / "t.yaml")
    assert table.design == Design(8, 5, 2, init="lmmse") and table.select(16, "nlos", 25).rho[1] > 1.2
    with pytest.raises(InputError, match="trained for init = lmmse, but the detector has init = zero"):
        table.check_fits(DESIGN)
