"""The limits of every design, and the checks of an argument against its own."""

from collections.abc import Sequence

import numpy as np

from gbcd_hls.errors import InputError

MAX_USERS = 64
MAX_ANTENNAS = 1024
MAX_ITERATIONS = 16


def check_integer(name: str, value: object, low: int, high: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if value < low or (high is not None and value > high):
        allowed = f"at least {low}" if high is None else f"from {low} to {high}"
        raise InputError(f"{name} must be {allowed}, not {value}")
    return int(value)


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value


QAM_ORDERS = (4, 16, 64, 256)
CONDITIONS = ("los", "nlos")


def bits_per_symbol(qam: int) -> int:
    return qam.bit_length() - 1
