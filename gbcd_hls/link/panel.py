"""Geometric channels to a base station's antenna panel below 6 GHz: a grid of cross-polarised pairs.

A panel is only a few wavelengths wide, and its users differ little in elevation, so their channels are far more
alike than on a long line of antennas. The rays are drawn as in `umi`, with spreads near those of 3GPP TR 38.901's
urban microcell. It is a simple model of our own, and not that standard's.
"""

import math

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.link import umi
from gbcd_hls.link.sampling import phasor
from gbcd_hls.link.umi import Normal, Real

OCCUPIED_HZ = 36e6
ROW_SPACING, COLUMN_SPACING = 0.8, 0.5  # wavelengths
BEAMWIDTH_DEGREES = 65.0  # of one antenna
BACK_LOBE_DB = 30.0
CROSS_POLAR_DB = 9.0
DISTANCE_METRES = (10.0, 115.0)
PANEL_METRES = 10.0
FLOORS_METRES = (1.5, 1.5, 1.5, 4.5, 4.5, 7.5, 10.5, 13.5)  # a user's height is one of these

URBAN = umi.Scenario(
    clusters=12,
    rays=8,
    rician_db=Normal(-6.0, 9.0),
    log_delay_spread=Normal(-6.7, 0.35),
    log_azimuth_spread=Normal(1.25, 0.42),
    log_elevation_spread=Normal(0.0, 0.35),
    cluster_delay_spread=11e-9,
    cluster_azimuth_spread=5.0,
    cluster_elevation_spread=0.5,
    delay_scaling=2.2,
    cluster_shadowing_db=4.0,
    loss_db_per_decade=35.0,
    shadowing_db=7.0,
)


def draw_drop(B: int, U: int, separation: float, rng: np.random.Generator) -> NDArray[np.complex64]:
    """Place U users and return their power-controlled channels (subbands, B, U)."""
    azimuth = umi.draw_azimuths(U, separation, rng)[:, None]
    nearest, farthest = DISTANCE_METRES
    distance = np.sqrt(rng.uniform(nearest**2, farthest**2, (U, 1)))  # uniform over the sector's area
    height = rng.choice(FLOORS_METRES, (U, 1)) - PANEL_METRES
    loss_db = umi.draw_loss_db(URBAN, np.hypot(distance, height), rng)

    rays = umi.draw_rays(URBAN, U, rng)
    azimuth = (azimuth + rays.azimuth + 180) % 360 - 180
    elevation = np.degrees(np.arctan2(height, distance)) + rays.elevation
    pattern_db = np.minimum(12 * (azimuth**2 + elevation**2) / BEAMWIDTH_DEGREES**2, BACK_LOBE_DB)
    gain = umi.draw_gains(rays._replace(power=rays.power * 10 ** (-pattern_db / 10)), OCCUPIED_HZ, rng)
    steering = _steering(B, np.radians(azimuth), np.radians(elevation), rng)
    return umi.control_power((gain @ steering).transpose(1, 2, 0), loss_db[:, 0])


def _steering(B: int, azimuth: Real, elevation: Real, rng: np.random.Generator) -> NDArray[np.complex64]:
    """Each ray's response (U, rays, B). The pairs fill a square grid, a row at a time."""
    pairs = -(-B // 2)
    row, column = np.divmod(np.arange(pairs), math.isqrt(pairs - 1) + 1)
    across, up = COLUMN_SPACING * np.sin(azimuth) * np.cos(elevation), ROW_SPACING * np.sin(elevation)
    arrival = phasor(2 * np.pi * (across[..., None] * column + up[..., None] * row))
    # Users send vertically, which both slants hear alike. What scattering turns horizontal, they hear in opposition.
    turned = phasor(2 * np.pi * rng.random((*azimuth.shape, 1)), 10 ** (-CROSS_POLAR_DB / 20))
    return np.concatenate([arrival * (1 + turned), arrival * (1 - turned)], axis=-1)[..., :B]
