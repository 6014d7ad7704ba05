"""The trained parameters of GBCD-PME: one set, a table of sets by scenario, and the tables that ship."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import INITS, ORDERS, Design
from gbcd_hls.gbcd.qam import check_qam
from gbcd_hls.gbcd.word_lengths import added
from gbcd_hls.io.outputs import marker
from gbcd_hls.io.yamlfile import as_choice, as_float, as_int, as_list, as_mapping, check_version, match_keys, read_yaml
from gbcd_hls.limits import check_choice, check_integer

FILE_KIND = "parameters"
FORMAT_VERSION = 2  # it adds init
CONDITIONS = ("los", "nlos")
MAX_SNR_DB = 25
SHIPPED_TABLES = Path(__file__).with_name("tables")

# What the hardware's tables hold. Overlapping ramps add up to a slope of at most ρ + 1/β, so never more than 12.
RHO_RANGE = (0.05, 8.0)
BETA_RANGE = (0.25, 2.0)
ALPHA_SCALE_RANGE = (0.1, 60.0)

_DESIGN_KEYS = ("B", "U", "K", "L", "order", "init")
_SET_KEYS = ("qam", "condition", "snr_db", "rho", "beta", "alpha_scale")


@dataclass(frozen=True)
class ParameterSet:
    """The 2K + 1 numbers that shape the denoiser and the LLRs of a detector with K iterations.

    On the odd-integer grid ±1, ±3, …, an iteration denoises each real and imaginary part x to

        Σ_j clip(ρ (x + 2βj), −1, 1),    over the integers j with |j| < √Q / 2

    Args:
        rho: (K,), the slope ρ of each iteration's ramps, from 0.05 to 8.
        beta: (K,), half the distance β between its ramps, from 0.25 to 2.
        alpha_scale: the LLRs take the noise to be α = alpha_scale · N0 / Es; from 0.1 to 60.

    >>> ParameterSet(rho=[1, 1.7, 2.5], beta=[1, 1, 1])
    ParameterSet(rho=(1.0, 1.7, 2.5), beta=(1.0, 1.0, 1.0), alpha_scale=1.0)
    """

    rho: tuple[float, ...]
    beta: tuple[float, ...]
    alpha_scale: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rho", _check_numbers("rho", self.rho, RHO_RANGE))
        object.__setattr__(self, "beta", _check_numbers("beta", self.beta, BETA_RANGE))
        object.__setattr__(self, "alpha_scale", _check_number("alpha_scale", self.alpha_scale, ALPHA_SCALE_RANGE))
        if len(self.rho) != len(self.beta):
            raise InputError(f"rho has {len(self.rho)} values and beta {len(self.beta)}; give each one an iteration")

    @classmethod
    def box(cls, K: int) -> "ParameterSet":
        """The set with which the PME is the BOX denoiser."""
        return cls((1.0,) * K, (1.0,) * K)

    def check_iterations(self, K: int) -> None:
        if len(self.rho) != K:
            raise InputError(f"rho and beta have {len(self.rho)} values each, but K = {K} iterations need {K}")


class Scenario(NamedTuple):
    """What one set is trained for."""

    qam: int
    condition: str
    snr_db: int

    def checked(self) -> "Scenario":
        condition = check_choice("condition", self.condition, CONDITIONS)
        return Scenario(check_qam(self.qam), condition, check_integer("snr_db", self.snr_db, 0, MAX_SNR_DB))

    def __str__(self) -> str:
        return f"{self.qam}-QAM, {self.condition}, {self.snr_db} dB"


@dataclass(frozen=True)
class ParameterTable:
    """The parameter sets of one detector, which has these B, U, K, L and order. `load_table` reads one from a file.

    `sets` maps (qam, condition, snr_db) to a `ParameterSet`. The condition is "los" or "nlos", with or without line of
    sight, and the SNR, Es ‖H‖²_F / (B N0), is a whole number of dB from 0 to 25. `training` records how they were made.

    >>> gentle, steep = ParameterSet(rho=[1.2], beta=[1]), ParameterSet(rho=[3], beta=[1])
    >>> table = ParameterTable(8, 2, 1, 2, "sinr", sets={(16, "nlos", 5): gentle, (16, "nlos", 15): steep})
    >>> table.select(16, "nlos", snr_db=12.5) == steep
    True
    """

    B: int
    U: int
    K: int
    L: int
    order: str
    sets: Mapping[Scenario, ParameterSet] = field(hash=False, repr=False)
    training: Mapping[str, Any] = field(default_factory=dict, hash=False)
    init: str = added("zero")

    def __post_init__(self) -> None:
        design = self.design
        sets = {Scenario(*scenario).checked(): entry for scenario, entry in self.sets.items()}
        for scenario, entry in sets.items():
            try:
                entry.check_iterations(design.K)
            except InputError as error:
                raise InputError(f"the set for {scenario}: {error}") from None
        object.__setattr__(self, "sets", dict(sorted(sets.items())))

    @classmethod
    def for_design(cls, design: Design, sets: Mapping[Scenario, ParameterSet]) -> "ParameterTable":
        return cls(design.B, design.U, design.K, design.L, design.order, sets, init=design.init)

    @property
    def design(self) -> Design:
        return Design(self.B, self.U, self.K, self.L, self.order, init=self.init)

    def snrs(self, qam: int, condition: str) -> list[int]:
        """The SNRs, in dB and ascending, that have a set."""
        return [scenario.snr_db for scenario in self.sets if scenario[:2] == (qam, condition)]

    def covers(self, qam: int, condition: str) -> bool:
        return bool(self.snrs(qam, condition))

    def select(self, qam: int, condition: str, snr_db: float) -> ParameterSet | None:
        """The set of the nearest trained SNR, the higher one at a tie. Below 0 dB it is None, which means BOX."""
        snrs = self.snrs(qam, condition)
        if not snrs:
            raise missing_parameters(self.design, qam, condition)
        if math.isnan(snr_db):
            raise InputError("snr_db must be a number, not NaN")
        if snr_db < 0:
            return None
        target = min(snr_db, MAX_SNR_DB)
        return self.sets[Scenario(qam, condition, min(reversed(snrs), key=lambda snr: abs(snr - target)))]

    def fits(self, design: Design) -> bool:
        return all(getattr(self, key) == getattr(design, key) for key in _DESIGN_KEYS)

    def check_fits(self, design: Design) -> None:
        if differing := [key for key in _DESIGN_KEYS if getattr(self, key) != getattr(design, key)]:
            trained, wanted = (", ".join(f"{key} = {getattr(x, key)}" for key in differing) for x in (self, design))
            raise InputError(
                f"the parameter table was trained for {trained}, but the detector has {wanted}. "
                f"Train one that fits: {train_command(design)}"
            )

    def to_yaml(self) -> str:
        header = {"format": marker(FILE_KIND), "version": FORMAT_VERSION}
        header |= {key: getattr(self, key) for key in _DESIGN_KEYS} | {"training": dict(self.training)}
        if self.init == "zero":  # release 1 can then read it
            del header["init"]
            header["version"] = 1
        lines = [
            "# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.",
            "# rho and beta have a value for each iteration, in units of the odd-integer grid.",
            yaml.safe_dump(header, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120).rstrip(),
            "sets:" if self.sets else "sets: []",
        ]
        lines += [
            f"  - {{qam: {qam}, condition: {condition}, snr_db: {snr_db}, "
            f"rho: {list(entry.rho)}, beta: {list(entry.beta)}, alpha_scale: {entry.alpha_scale}}}"
            for (qam, condition, snr_db), entry in self.sets.items()
        ]
        return "\n".join(lines) + "\n"


def load_table(path: str | Path) -> ParameterTable:
    """Read a table that `gbcd-hls train` wrote. Any other file raises an `InputError` that names the fault.

    >>> table = load_table(SHIPPED_TABLES / "b128_u16_k3_l2_sinr.yaml")
    >>> table.B, table.U, len(table.select(256, "nlos", snr_db=21).rho)
    (128, 16, 3)
    """
    document = read_yaml(path)
    lowered = {str(key).lower(): value for key, value in document.items()}
    if lowered.get("format", marker(FILE_KIND)) != marker(FILE_KIND) or (
        "sets" not in lowered and "format" not in lowered
    ):
        raise InputError(f"{path} is not a parameter table. Give a file that `gbcd-hls train` wrote")
    # A later version may have keys that we do not know, and its version is the better explanation.
    check_version(lowered.get("version"), FORMAT_VERSION, str(path))
    keys = ("format", "version", *_DESIGN_KEYS, "training", "sets")
    entries = match_keys(document, keys, str(path), required=(*"BUKL", "order", "sets"))
    try:
        return _parse_table(entries)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def shipped_table(design: Design) -> ParameterTable | None:
    """The table that ships for this design's B, U, K, L and order, if there is one."""
    return _load_shipped(table_name(design))


def table_name(design: Design) -> str:
    start = "" if design.init == "zero" else f"_{design.init}"
    return f"{design.name}_k{design.K}_l{design.L}_{design.order}{start}.yaml"


def train_command(design: Design, qam: int | None = None, condition: str | None = None) -> str:
    """The command that trains sets for a design."""
    flags = [f"--{key} {getattr(design, key)}" for key in _DESIGN_KEYS if getattr(design, key) != "zero"]
    flags += [f"--qam {qam}"] if qam else []
    flags += [f"--channel umi-{condition}"] if condition else []
    return f"gbcd-hls train {' '.join(flags)} --out {table_name(design)}"


def missing_parameters(design: Design, qam: int, condition: str) -> InputError:
    """The error for asking for the PME where no table has sets for it."""
    return InputError(
        f"no trained PME parameters fit {design.B}×{design.U} with K = {design.K}, L = {design.L}, order "
        f"{design.order}, {qam}-QAM and condition {condition}. Use the BOX denoiser, or train a table and pass it "
        f"with --parameters: {train_command(design, qam, condition)}"
    )


@cache
def _load_shipped(name: str) -> ParameterTable | None:
    path = SHIPPED_TABLES / name
    return load_table(path) if path.is_file() else None


def _parse_table(entries: Mapping[str, Any]) -> ParameterTable:
    sets: dict[Scenario, ParameterSet] = {}
    for number, row in enumerate(as_list(entries["sets"], "sets"), 1):
        values = match_keys(row, _SET_KEYS, f"set {number}", required=_SET_KEYS)
        try:
            scenario, entry = _parse_set(values)
        except InputError as error:
            raise InputError(f"set {number}: {error}") from None
        if scenario in sets:
            raise InputError(f"set {number} is the second for {scenario}; keep only one")
        sets[scenario] = entry
    B, U, K, L = (as_int(entries[key], key) for key in "BUKL")
    order = as_choice(entries["order"], ORDERS, "order")
    init = as_choice(entries.get("init", "zero"), INITS, "init")
    return ParameterTable(B, U, K, L, order, sets, as_mapping(entries.get("training"), "training"), init)


def _parse_set(values: Mapping[str, Any]) -> tuple[Scenario, ParameterSet]:
    condition = as_choice(values["condition"], CONDITIONS, "condition")
    scenario = Scenario(as_int(values["qam"], "qam"), condition, as_int(values["snr_db"], "snr_db"))
    rho, beta = (tuple(as_float(value, key) for value in as_list(values[key], key)) for key in ("rho", "beta"))
    return scenario.checked(), ParameterSet(rho, beta, as_float(values["alpha_scale"], "alpha_scale"))


def _check_number(name: str, value: object, limits: tuple[float, float]) -> float:
    scalar = value.item() if isinstance(value, np.ndarray | np.generic) and value.ndim == 0 else value
    if isinstance(scalar, bool) or not isinstance(scalar, Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    number = float(scalar)
    if not limits[0] <= number <= limits[1]:
        raise InputError(f"{name} must be from {limits[0]:g} to {limits[1]:g}, not {number:g}")
    return number


def _check_numbers(name: str, values: object, limits: tuple[float, float]) -> tuple[float, ...]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must be a list with a number for each iteration, not {values!r}")
    return tuple(_check_number(f"{name} of iteration {k}", value, limits) for k, value in enumerate(values, 1))
