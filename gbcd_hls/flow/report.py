"""report.json, and the folder that `synth` leaves."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gbcd_hls.errors import InputError
from gbcd_hls.flow.families import Family, Resources
from gbcd_hls.outputs import check_folder, marker, write_folder
from gbcd_hls.schedule import Schedule
from gbcd_hls.yamlfile import check_version

VERSION = 1
REPORT = "report.json"
DEFAULT_ROOT = Path("build")

_KIND = "synth"
_BITS_PER_SYMBOL = 8  # throughput is quoted for 256-QAM


def throughput_mbps(users: int, cycles_per_vector: float, clock_mhz: float) -> float:
    return users * _BITS_PER_SYMBOL * clock_mhz / cycles_per_vector


def new_report(schedule: Schedule, family: Family, resources: Resources) -> dict[str, Any]:
    """The report of a design that has only been synthesised. Place and route fills in what is None."""
    design = schedule.design
    return {
        "format": marker(_KIND),
        "version": VERSION,
        "B": design.B,
        "U": design.U,
        "K": design.K,
        "family": family.name,
        "board": None,
        "bitstream": None,
        "fmax_mhz": None,
        "clock_mhz": None,
        **asdict(resources),
        "multipliers": schedule.multipliers,
        "cycles_per_vector": schedule.cycles_per_vector,
        "cycles_per_channel": schedule.cycles_per_channel,
        "throughput_mbps": None,
    }


def check_output(folder: Path, *names: str) -> None:
    """Refuse a folder before a run of many minutes, and not after it."""
    check_folder(folder, _KIND, [REPORT, *names])


def write_output(folder: Path, report: Mapping[str, Any], files: Mapping[str, str | bytes]) -> None:
    write_folder(folder, _KIND, {**files, REPORT: json.dumps(report, indent=2) + "\n"})


def read_report(folder: Path) -> dict[str, Any]:
    path = folder / REPORT
    try:
        report = json.loads(path.read_bytes())
    except (OSError, ValueError):
        report = None
    if not isinstance(report, dict) or report.get("format") != marker(_KIND):
        raise InputError(f"{path} is missing or is not a report of ours. Give a folder that `gbcd-hls synth` wrote")
    check_version(report.get("version"), VERSION, str(path))
    return report
