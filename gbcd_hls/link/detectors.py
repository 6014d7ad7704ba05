"""The detectors of a simulation. Each is a small description that travels to the workers and is built there."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.detector.denoisers import ModeChooser, Parameters
from gbcd_hls.detector.detector import BACKENDS, Detector
from gbcd_hls.detector.inputs import Inputs
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd import reference
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import ParameterSet, ParameterTable, Scenario
from gbcd_hls.gbcd.table_advice import COMMAND_OPTION
from gbcd_hls.limits import CONDITIONS, check_choice
from gbcd_hls.link import baselines, message_passing, tuning
from gbcd_hls.link.channels import Channel
from gbcd_hls.link.transmission import Reception

NAMES = ("lmmse", "ocd", "cg", "pcg", "lama", "ep", "gbcd-box", "gbcd-pme", "gbcd-grid-pme", "gbcd-exact-pme")

Detect = Callable[[Reception, float], NDArray[np.floating]]  # (reception, SNR in dB) -> LLRs (N, T, U, log2 Q)


class LinkDetector(Protocol):
    """A frozen dataclass: its fields identify it, in the workers' caches and in a checkpoint."""

    def build(self, qam: int) -> Detect: ...


@dataclass(frozen=True)
class Lmmse:
    def build(self, qam: int) -> Detect:
        return lambda reception, _: baselines.lmmse(*reception, qam)


@dataclass(frozen=True)
class ConjugateGradient:
    K: int

    def build(self, qam: int) -> Detect:
        return lambda reception, _: baselines.conjugate_gradient(*reception, qam, self.K)


@dataclass(frozen=True)
class PreconditionedConjugateGradient:
    K: int

    def build(self, qam: int) -> Detect:
        return lambda reception, _: baselines.conjugate_gradient(*reception, qam, self.K, preconditioned=True)


@dataclass(frozen=True)
class Lama:
    def build(self, qam: int) -> Detect:
        return lambda reception, _: message_passing.lama(*reception, qam)


@dataclass(frozen=True)
class ExpectationPropagation:
    def build(self, qam: int) -> Detect:
        return lambda reception, _: message_passing.expectation_propagation(*reception, qam)


@dataclass(frozen=True)
class Ocd:
    K: int

    def build(self, qam: int) -> Detect:
        return lambda reception, _: baselines.ocd(*reception, qam, self.K)


class _UnwatchedDetector(Detector):
    """One drop says little of a channel, so a simulation judges convergence itself, on many."""

    def _watch_convergence(self, inputs: Inputs) -> None:
        pass


@dataclass(frozen=True)
class Gbcd:
    """The product's `Detector`. It uses the trained set of the point's SNR, not that of each subband's own."""

    design: Design
    denoiser: str = "box"
    backend: str = "simd"
    condition: str = "nlos"
    parameters: ParameterSet | ParameterTable | None = None

    def build(self, qam: int) -> Detect:
        detector = _UnwatchedDetector.from_design(
            self.design,
            qam=qam,
            denoiser=self.denoiser,
            backend=self.backend,
            threads=1,
            condition=self.condition,
            parameters=self.parameters,
        )
        return lambda reception, snr_db: detector.detect(*reception, snr_db=snr_db)


@dataclass(frozen=True)
class ExactPme:
    """GBCD in floating point with the exact PME, whose (ω, β) are given for each `tuning.tuned_snr`."""

    design: Design
    parameters: Mapping[int, tuple[float, float]]

    def build(self, qam: int) -> Detect:
        K, L, order = self.design.K, self.design.L, self.design.order

        def detect(reception: Reception, snr_db: float) -> NDArray[np.floating]:
            omega, beta = self.parameters[tuning.tuned_snr(snr_db)]
            denoiser = reference.exact_pme_denoiser(qam, [omega] * K, [beta] * K)
            return reference.detect_with(*reception, qam, K, L, order, denoiser, init=self.design.init)

        return detect


@dataclass(frozen=True)
class Catalogue:
    """Makes detectors from their `NAMES`, for one design on one link."""

    design: Design
    channel: Channel
    qam: int
    snrs_db: Sequence[float]
    backend: str = "simd"
    condition: str = "nlos"
    parameters: Parameters = None

    def select(self, names: Sequence[str]) -> dict[str, LinkDetector]:
        check_choice("backend", self.backend, BACKENDS)
        check_choice("condition", self.condition, CONDITIONS)
        names = [name.lower() for name in names]
        for name in names:
            if name not in NAMES:
                nearest = difflib.get_close_matches(name, NAMES, 1)
                hint = f"Did you mean {nearest[0]}? " if nearest else ""
                raise InputError(f"there is no detector '{name}'. {hint}The detectors are {', '.join(NAMES)}")
        return {name: self._make(name) for name in dict.fromkeys(names)}

    def default_names(self) -> list[str]:
        """LMMSE, GBCD-BOX and, if it has parameters, GBCD-PME."""
        trained = self.parameters is not None or self.chooser("auto").denoiser == "pme"
        return ["lmmse", "gbcd-box", *["gbcd-pme"] * trained]

    def chooser(self, denoiser: str) -> ModeChooser:
        return ModeChooser(self.design, self.qam, denoiser, self.condition, self.parameters, COMMAND_OPTION)

    def _make(self, name: str) -> LinkDetector:
        match name:
            case "lmmse":
                return Lmmse()
            case "ocd":
                return Ocd(self.design.K)
            case "cg":
                return ConjugateGradient(self.design.K)
            case "pcg":
                return PreconditionedConjugateGradient(self.design.K)
            case "lama":
                return Lama()
            case "ep":
                return ExpectationPropagation()
            case "gbcd-box":
                return Gbcd(self.design, "box", self.backend)
            case "gbcd-pme":
                return Gbcd(self.design, "pme", self.backend, self.condition, self.chooser("pme").source)
            case "gbcd-grid-pme":
                return Gbcd(self.design, "pme", self.backend, self.condition, self._searched())
            case _:
                return ExactPme(self.design, self._search().exact(self.snrs_db))

    def _search(self) -> tuning.GridSearch:
        return tuning.GridSearch(self.channel, self.design, self.qam)

    def _searched(self) -> ParameterTable:
        design = self.design
        sets = {
            Scenario(self.qam, self.condition, snr_db): ParameterSet((rho,) * design.K, (beta,) * design.K)
            for snr_db, (rho, beta) in self._search().piecewise_linear(self.snrs_db).items()
        }
        return ParameterTable.for_design(design, sets)
