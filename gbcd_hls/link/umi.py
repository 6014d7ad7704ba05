"""Geometric urban-microcell channels at 60 GHz, with the figures of mmMAGIC deliverable D2.2, table 4.2.

A user's channel is a sum of rays, grouped in clusters, that reach a half-wavelength linear array:

    h[f, b] = Σ gain · exp(−j 2π f delay) · exp(j π b sin(azimuth) cos(elevation))

Each user draws its own delay spread, angular spreads and Rician factor, and its clusters are stretched to have them.
These are drawn independently of one another, wavefronts are plane, and nothing is fitted.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.link.sampling import phasor

Real = NDArray[np.float64]

OCCUPIED_HZ = 500e6 * 1200 / 2048
SUBBANDS = 12
SECTOR_DEGREES = 120.0
DISTANCE_METRES = (10.0, 110.0)
HEIGHT_METRES = 10.0 - 1.5  # of the array above the users
POWER_CONTROL_DB = 3.0


class Normal(NamedTuple):
    mean: float
    deviation: float

    def draw(self, rng: np.random.Generator, users: int) -> Real:
        return rng.normal(self.mean, self.deviation, (users, 1))


@dataclass(frozen=True)
class Scenario:
    clusters: int  # scattered ones: the direct path is not counted
    rays: int
    rician_db: Normal | None
    log_delay_spread: Normal  # log10 of seconds
    log_azimuth_spread: Normal  # log10 of degrees
    log_elevation_spread: Normal
    cluster_delay_spread: float  # seconds
    cluster_azimuth_spread: float  # degrees
    cluster_elevation_spread: float
    delay_scaling: float
    cluster_shadowing_db: float
    loss_db_per_decade: float  # the path loss's other terms are the same for all users, so power control removes them
    shadowing_db: float


LOS = Scenario(
    clusters=2,
    rays=20,
    rician_db=Normal(11.8, 5.86),
    log_delay_spread=Normal(-7.65, 0.24),
    log_azimuth_spread=Normal(1.40, 0.28),
    log_elevation_spread=Normal(0.47, 0.33),
    cluster_delay_spread=16e-9,
    cluster_azimuth_spread=3.0,
    cluster_elevation_spread=1.2,
    delay_scaling=4.48,
    cluster_shadowing_db=6.67,
    loss_db_per_decade=19.2,
    shadowing_db=2.0,
)
NLOS = Scenario(
    clusters=4,
    rays=26,
    rician_db=None,
    log_delay_spread=Normal(-7.20, 0.28),
    log_azimuth_spread=Normal(0.88, 0.30),
    log_elevation_spread=Normal(-0.20, 0.26),
    cluster_delay_spread=23.5e-9,
    cluster_azimuth_spread=10.0,
    cluster_elevation_spread=0.3,
    delay_scaling=2.06,
    cluster_shadowing_db=3.0,
    loss_db_per_decade=45.0,
    shadowing_db=7.82,
)


class Paths(NamedTuple):
    """Clusters or rays, as arrays (U, paths). Angles are in degrees from the direction of the user."""

    power: Real
    delay: Real
    azimuth: Real
    elevation: Real


def draw_drop(scenario: Scenario, B: int, U: int, separation: float, rng: np.random.Generator) -> NDArray[np.complex64]:
    """Place U users and return their power-controlled channels (subbands, B, U)."""
    azimuth = draw_azimuths(U, separation, rng)[:, None]
    distance = rng.uniform(*DISTANCE_METRES, (U, 1))
    elevation = -np.degrees(np.arctan2(HEIGHT_METRES, distance))
    loss_db = draw_loss_db(scenario, np.hypot(distance, HEIGHT_METRES), rng)

    rays = draw_rays(scenario, U, rng)
    gain = draw_gains(rays, OCCUPIED_HZ, rng)
    cosine = np.sin(np.radians(azimuth + rays.azimuth)) * np.cos(np.radians(elevation + rays.elevation))
    steering = phasor(cosine.astype(np.float32)[..., None] * (np.pi * (np.arange(B) - B / 2)).astype(np.float32))
    return control_power((gain @ steering).transpose(1, 2, 0), loss_db[:, 0])


def draw_azimuths(U: int, separation: float, rng: np.random.Generator) -> Real:
    """Uniform over all placings in the sector with no two users closer than `separation`; no draw is ever rejected."""
    slack = SECTOR_DEGREES - (U - 1) * separation
    return rng.permutation(np.sort(rng.uniform(0, slack, U)) + separation * np.arange(U) - SECTOR_DEGREES / 2)


def draw_loss_db(scenario: Scenario, metres: Real, rng: np.random.Generator) -> Real:
    return scenario.loss_db_per_decade * np.log10(metres) + rng.normal(0, scenario.shadowing_db, metres.shape)


def draw_rays(scenario: Scenario, U: int, rng: np.random.Generator) -> Paths:
    return _split_into_rays(scenario, _draw_clusters(scenario, U, rng), rng)


def draw_gains(rays: Paths, occupied_hz: float, rng: np.random.Generator) -> NDArray[np.complex64]:
    """Each ray's complex gain on each subband (U, subbands, rays), from a random phase."""
    frequency = ((np.arange(SUBBANDS) + 0.5) / SUBBANDS - 0.5) * occupied_hz
    turns = rng.random(rays.power.shape)[:, None] - frequency[:, None] * rays.delay[:, None]
    return phasor(2 * np.pi * (turns - np.rint(turns)), np.sqrt(rays.power).astype(np.float32)[:, None])


def _draw_clusters(scenario: Scenario, U: int, rng: np.random.Generator) -> Paths:
    """Path 0 is the direct one; without line of sight it has no power."""
    shape = (U, scenario.clusters)
    delay = rng.exponential(scenario.delay_scaling, shape)
    power = np.exp(-delay * (1 - 1 / scenario.delay_scaling))
    power *= 10 ** (rng.normal(0, scenario.cluster_shadowing_db, shape) / 10)
    direct = np.zeros((U, 1)) if scenario.rician_db is None else 10 ** (scenario.rician_db.draw(rng, U) / 10)
    power = np.hstack([direct, power / power.sum(axis=1, keepdims=True)]) / (1 + direct)

    def stretch(values: Real, log_spread: Normal, limit: float = np.inf) -> Real:
        values = np.hstack([np.zeros((U, 1)), values])
        centred = values - np.sum(power * values, axis=1, keepdims=True)
        spread = np.sqrt(np.sum(power * centred**2, axis=1, keepdims=True))
        # A strong direct path can make the drawn spread unreachable: the clusters then fill the whole range.
        return values * np.minimum(10 ** log_spread.draw(rng, U) / spread, limit)

    return Paths(
        power,
        stretch(delay, scenario.log_delay_spread),
        stretch(rng.uniform(-1, 1, shape), scenario.log_azimuth_spread, 180.0),
        stretch(rng.uniform(-1, 1, shape), scenario.log_elevation_spread, 90.0),
    )


def _split_into_rays(scenario: Scenario, clusters: Paths, rng: np.random.Generator) -> Paths:
    shape = (len(clusters.power), scenario.clusters * scenario.rays)

    def split(values: Real, offset: Real | float = 0.0, share: float = 1.0) -> Real:
        return np.hstack([values[:, :1], np.repeat(values[:, 1:], scenario.rays, axis=1) * share + offset])

    return Paths(
        split(clusters.power, share=1 / scenario.rays),
        split(clusters.delay, rng.exponential(scenario.cluster_delay_spread, shape)),
        split(clusters.azimuth, rng.laplace(0, scenario.cluster_azimuth_spread / np.sqrt(2), shape)),
        split(clusters.elevation, rng.laplace(0, scenario.cluster_elevation_spread / np.sqrt(2), shape)),
    )


def control_power(H: NDArray[np.complexfloating], loss_db: Real | float = 0.0) -> NDArray[np.complex64]:
    """Hold each user's wideband power within ±3 dB of the users' mean level. The mean entry power becomes 1."""
    power = np.mean(H.real**2 + H.imag**2, axis=(0, 1))
    level_db = 10 * np.log10(power) - loss_db
    target = 10 ** (np.clip(level_db - level_db.mean(), -POWER_CONTROL_DB, POWER_CONTROL_DB) / 10)
    return np.ascontiguousarray(H * np.sqrt(target / target.mean() / power).astype(power.dtype), np.complex64)
