"""Deep unfolding of one scenario: Adam on the floating-point reference, differentiated by JAX."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax

from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.parameters import ALPHA_SCALE_RANGE, BETA_RANGE, RHO_RANGE, ParameterSet
from gbcd_hls.gbcd.qam import pam_size
from gbcd_hls.gbcd.reference import Array
from gbcd_hls.train.training_data import BATCH_SIZE, SAMPLES_PER_DROP, Transmissions

PATIENCE = 10  # epochs without a drop in the validation loss
LEAST_DROP = 1e-3  # relative; anything smaller is the noise of the updates
LEARNING_RATE = 0.01
TRIAL_EPOCHS = 2  # that each start gets, before the best one goes on
KNEE = 0.5  # nats a symbol: about where a codeword stops being decodable
PULL_TO_BOX = 1e-5  # decides where there are next to no errors to learn from

_BATCH_DROPS = BATCH_SIZE // SAMPLES_PER_DROP

# Together these make a step on a CPU 2.5 times as fast. The last keeps the barrier in `llrs` alive.
_COMPILER_OPTIONS = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_cpu_prefer_vector_width": 512,
    "xla_disable_hlo_passes": "cse_barrier_expander",
}


def paper_loss(margins: Array) -> Array:
    """The cross-entropy of a transmission. `margins` (drops, samples, U, log2 Q) are LLRs, positive where right."""
    return jnp.mean(jnp.sum(jax.nn.softplus(-margins), axis=(2, 3)))


def codeword_loss(margins: Array) -> Array:
    """The mean of log(1 + c / KNEE), where c is the cross-entropy a symbol of one user in one drop.

    A lost codeword is one error, however wrong its LLRs are. In the paper's loss such codewords outweigh all the rest.
    They drive α up to soften their LLRs, and α also sets the gain μ, which is then wrong for every other codeword.

    For QPSK the ratio is squared, so that codewords which decode with ease count for little. That raises α too,
    but μ moves none of QPSK's decisions.
    """
    entropy = jnp.mean(jnp.sum(jax.nn.softplus(-margins), axis=3), axis=1)
    is_qpsk = margins.shape[3] == 2
    return jnp.mean(jnp.log1p((entropy / KNEE) ** (2 if is_qpsk else 1)))


class Fit(NamedTuple):
    parameters: ParameterSet
    loss: float  # on the validation set
    box_loss: float
    epochs: int


@dataclass
class _Descent:
    """Adam's progress from one start."""

    state: Any
    best: Array
    lowest: float
    epochs: int = 0
    last_drop: int = 0
    loss_at_last_drop: float = np.inf

    def record(self, weights: Array, loss: float) -> None:
        self.epochs += 1
        if loss < self.lowest:
            self.best, self.lowest = weights, loss
        if loss < self.loss_at_last_drop * (1 - LEAST_DROP):
            self.last_drop, self.loss_at_last_drop = self.epochs, loss


class Unfolded:
    """The K iterations as a function of 2K + 1 weights: the logarithms of ρ, β and alpha_scale. Zero is BOX.

    It is compiled once, and then fits any number of scenarios.
    """

    def __init__(self, K: int, order: str, qam: int, loss: str) -> None:
        self._K, self._order, self._qam, self._loss = K, order, qam, loss
        # A change of β moves the outermost ramp √Q times as far, so β takes smaller steps.
        self._units = np.array([1] * K + [2 / pam_size(qam)] * K + [1], np.float32)
        self._limits = np.array([RHO_RANGE] * K + [BETA_RANGE] * K + [ALPHA_SCALE_RANGE]).T
        self._optimizer = optax.adam(LEARNING_RATE)
        self._train_epoch = jax.jit(self._epoch, compiler_options=_compiler_options())
        self._validate = jax.jit(self._mean_loss, compiler_options=_compiler_options())

    def fit(
        self, training: Transmissions, validation: Transmissions, starts: Sequence[ParameterSet], epochs: int, seed: int
    ) -> Fit:
        """Try BOX, an over-relaxed start and `starts`, and train on from the best. The result is never worse than BOX
        on the validation set."""
        drops, batches = _split(training, SAMPLES_PER_DROP), _split(validation, BATCH_SIZE)
        rng = np.random.default_rng(seed)

        def begin(start: ParameterSet) -> _Descent:
            weights = self._to_weights(start)
            return _Descent((weights, self._optimizer.init(weights)), weights, float(self._validate(weights, batches)))

        def advance(descent: _Descent, until: int) -> None:
            while descent.epochs < min(until, descent.last_drop + PATIENCE):
                shuffled = rng.permutation(len(drops.y_mf)).reshape(-1, _BATCH_DROPS)
                descent.state, weights = self._train_epoch(descent.state, drops, shuffled)
                descent.record(weights, float(self._validate(weights, batches)))

        descents = [begin(start) for start in (ParameterSet.box(self._K), self._over_relaxed(), *starts)]
        box_loss = descents[0].lowest
        for descent in descents:
            advance(descent, min(TRIAL_EPOCHS, epochs))
        winner = min(descents, key=lambda descent: descent.lowest)
        advance(winner, epochs)
        return Fit(self._to_parameters(winner.best), winner.lowest, box_loss, winner.epochs)

    def llrs(self, weights: Array, batch: Transmissions) -> Array:
        K = self._K
        values = jnp.exp(weights * self._units)
        pme = reference.pme_denoiser(self._qam, values[:K], values[K:-1])

        def denoiser(x: Array, k: int) -> Array:
            # Without the barrier, XLA computes the denoiser again for each residual that it updates.
            return jax.lax.optimization_barrier(pme(x, k))

        v, _ = reference.equalize(batch.channel, batch.y_mf, self._qam, K, denoiser, jax.lax.scan)
        return reference.soft_output(batch.channel, v, self._qam, self._order, values[-1])

    def _batch_loss(self, weights: Array, batch: Transmissions) -> Array:
        margins = self.llrs(weights, batch) * (2 * batch.bits - 1)
        margins = margins.reshape(-1, SAMPLES_PER_DROP, *margins.shape[2:])
        if self._loss == "paper":
            return paper_loss(margins)
        return codeword_loss(margins) + PULL_TO_BOX * jnp.sum(weights**2)

    def _mean_loss(self, weights: Array, batches: Transmissions) -> Array:
        return jnp.mean(jax.lax.map(partial(self._batch_loss, weights), batches))

    def _epoch(self, state: Any, drops: Transmissions, batches: Array) -> tuple[Any, Array]:
        """Also returns the mean of the epoch's weights, which is free of most of the batches' noise."""
        limits = (np.log(self._limits) / self._units).astype(np.float32)

        def step(state: Any, chosen: Array) -> tuple[Any, Array]:
            weights, moments = state
            batch = jax.tree.map(lambda array: array[chosen].reshape(BATCH_SIZE, *array.shape[2:]), drops)
            updates, moments = self._optimizer.update(jax.grad(self._batch_loss)(weights, batch), moments)
            weights = jnp.clip(weights + updates, *limits)
            return (weights, moments), weights

        state, history = jax.lax.scan(step, state, batches)
        return state, jnp.mean(history, axis=0)

    def _over_relaxed(self) -> ParameterSet:
        """Wide ramps that overlap make the first denoiser a smooth gain above 1, and the later ones are sharp.

        On correlated channels this is often the best minimum, and a descent from BOX can miss it.
        """
        K = self._K
        rho = (1.4 / (pam_size(self._qam) - 1), *np.linspace(1.2, 3.0, K - 1))
        return ParameterSet(rho, (0.82 if self._qam > 4 else 1.0, *[1.0] * (K - 1)))

    def _to_weights(self, parameters: ParameterSet) -> Array:
        values = [*parameters.rho, *parameters.beta, parameters.alpha_scale]
        return jnp.asarray(np.log(values) / self._units, jnp.float32)

    def _to_parameters(self, weights: Array) -> ParameterSet:
        K = self._K
        values = np.clip(np.exp(np.asarray(weights, np.float64) * self._units), *self._limits)
        return ParameterSet(tuple(values[:K].round(3)), tuple(values[K:-1].round(4)), values[-1].round(3))


def _split(samples: Transmissions, size: int) -> Transmissions:
    return jax.tree.map(lambda array: jnp.asarray(array.reshape(-1, size, *array.shape[1:])), samples)


@cache
def _compiler_options() -> dict[str, Any]:
    """Those of our options that this XLA knows. They only change the speed, and releases do drop them."""

    def known(name: str) -> bool:
        try:
            jax.jit(jnp.negative, compiler_options={name: _COMPILER_OPTIONS[name]})(1.0)
        except jax.errors.JaxRuntimeError:
            return False
        return True

    return {name: value for name, value in _COMPILER_OPTIONS.items() if known(name)}
