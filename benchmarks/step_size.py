"""What a trained step size for each iteration would gain: paired order, 128×16, 256-QAM, in floating point.

From the shipped set, L-BFGS minimises the training loss twice, without steps and with them. Both results are simulated.
"""

import argparse
from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
from scipy.optimize import minimize

from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import CONDITIONS, shipped_table
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.detectors import Detect
from gbcd_hls.link.results import table
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.transmission import Link, Reception
from gbcd_hls.train import training_data
from gbcd_hls.train.training import Recipe
from gbcd_hls.train.unfolding import codeword_loss

DESIGN, QAM, TRAINING_SNR_DB = Design(order="paired"), 256, 21
K = DESIGN.K
UNITS = np.array([1] * K + [0.1] * K + [1] + [0.3] * K, np.float32)  # evens out the loss's curvature


def llrs(
    values: reference.Array, channel: reference.Preprocessed, y_mf: reference.Array, scan: reference.Scan
) -> reference.Array:
    """`values` holds ρ, β, alpha_scale and the steps."""
    denoiser = reference.pme_denoiser(QAM, values[:K], values[K : 2 * K])
    v, _ = reference.equalize(channel, y_mf, QAM, K, denoiser, scan, steps=values[-K:])
    return reference.soft_output(channel, v, QAM, DESIGN.order, values[2 * K])


@dataclass(frozen=True)
class Stepped:
    values: tuple[float, ...]

    def build(self, qam: int) -> Detect:
        def detect(reception: Reception, snr_db: float) -> reference.Array:
            H, y, N0 = reception
            channel = reference.preprocess(reference.gram_matrix(H), N0, DESIGN.L, DESIGN.order)
            y_mf = reference.to_update_order(reference.matched_filter(H, y), channel)
            llr = llrs(np.array(self.values, np.float32), channel, y_mf, reference.python_scan)
            return reference.to_user_order(llr, channel)

        return detect


@jax.jit
@jax.value_and_grad
def loss_and_gradient(weights: jax.Array, start: jax.Array, data: training_data.Transmissions) -> jax.Array:
    margins = llrs(start * jnp.exp(weights * UNITS), data.channel, data.y_mf, jax.lax.scan) * (2 * data.bits - 1)
    return codeword_loss(margins.reshape(-1, training_data.SAMPLES_PER_DROP, *margins.shape[2:]))


def train(condition: str) -> dict[str, Stepped]:
    shipped = shipped_table(DESIGN).select(QAM, condition, TRAINING_SNR_DB)
    start = np.array([*shipped.rho, *shipped.beta, shipped.alpha_scale, *[1] * K], np.float32)
    samples, _ = training_data.draw_samples(open_channel(f"umi-{condition}"), Recipe.samples, Recipe.seed)
    channel = training_data.preprocess(samples, DESIGN, TRAINING_SNR_DB)
    data = training_data.transmit(samples, channel, QAM, TRAINING_SNR_DB)
    detectors = {}
    for name, step_bounds in (("no steps", (0, 0)), ("steps", (-1, 1))):
        best = minimize(
            lambda weights: jax.tree.map(np.float64, loss_and_gradient(weights, start, data)),
            np.zeros(len(start)),
            jac=True,
            bounds=[(-1, 1)] * (2 * K + 1) + [step_bounds] * K,
            options={"maxfun": 30},
        )
        values = start * np.exp(best.x * UNITS)
        print(f"{name}: loss {best.fun:.4f}, steps {values[-K:].round(2)}")
        detectors[name] = Stepped(tuple(values))
    return detectors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("condition", choices=CONDITIONS)
    parser.add_argument("channels", nargs="*", help="to simulate on; by default the condition's built-in model")
    arguments = parser.parse_args()
    detectors = train(arguments.condition)
    link, snrs_db = (Link(QAM, "3/4"), [18, 21]) if arguments.condition == "los" else (Link(QAM, "5/6"), [20, 21])
    for name in arguments.channels or [f"umi-{arguments.condition}"]:
        print(f"\n{name}\n{table(Simulation(open_channel(name), link, detectors, snrs_db, drops=400).run())}")


if __name__ == "__main__":
    main()
