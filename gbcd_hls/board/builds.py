"""Reading report.json, in the folder that `synth` leaves."""

import json
from pathlib import Path
from typing import Any

from gbcd_hls.errors import InputError
from gbcd_hls.io.outputs import marker
from gbcd_hls.io.yamlfile import check_version

VERSION = 1
REPORT = "report.json"
DEFAULT_ROOT = Path("build")
KIND = "synth"
_BITS_PER_SYMBOL = 8  # throughput is quoted for 256-QAM


def throughput_mbps(users: int, cycles_per_vector: float, clock_mhz: float) -> float:
    return users * _BITS_PER_SYMBOL * clock_mhz / cycles_per_vector


def read_report(folder: Path) -> dict[str, Any]:
    path = folder / REPORT
    try:
        report = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        report = None
    if not isinstance(report, dict) or report.get("format") != marker(KIND):
        raise InputError(f"{path} is missing or is not a report of ours. Give a folder that `gbcd-hls synth` wrote")
    check_version(report.get("version"), VERSION, str(path))
    return report
