"""Reading what nextpnr prints and reports."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from gbcd_hls.errors import ToolError

_USE = re.compile(r"Info:\s+(\w+):\s+(\d+)/\s*(\d+)\s+\d+%")
_ROUTING = re.compile(r"Info: Routing (\d+) arcs")
_ROUTER_ROW = re.compile(r"Info: +\d+ \|[ \d]+\|[ \d]+\| *(\d+)\|")


@dataclass(frozen=True)
class Use:
    """How many sites of one kind the design needs, and the part has."""

    site: str
    needed: int
    available: int

    @property
    def share(self) -> float:
        return self.needed / max(self.available, 1)


def parse_use(line: str) -> Use | None:
    """One line of the table that nextpnr prints after packing, long before it would give up placing."""
    found = _USE.match(line)
    return Use(found[1], int(found[2]), int(found[3])) if found else None


class Routing:
    """The router's progress, from the table that it prints."""

    def __init__(self) -> None:
        self._connections = self._fifths = 0

    def follow(self, line: str) -> str | None:
        """A sentence when routing begins, and after each fifth of the connections."""
        if begun := _ROUTING.match(line):
            self._connections, self._fifths = int(begun[1]), 0
            return f"Placed. Routing {self._connections:,} connections"
        if not self._connections or not (row := _ROUTER_ROW.match(line)):
            return None
        left = int(row[1])
        if (fifths := 5 * (self._connections - left) // self._connections) <= self._fifths:
            return None
        self._fifths = fifths
        return f"Routed {20 * fifths}%: {left:,} connections are left"


def misses_hold(log: str) -> bool:
    """Whether a path that nextpnr lists as a hold violation has negative slack.

    nextpnr 0.11 also lists paths with positive slack, into Gowin's single-port RAM, whose hold time it counts
    four times over.
    """
    return re.search(r"^Info: +hold +\S+ +-\d", log, re.MULTILINE) is not None


@dataclass(frozen=True)
class Routed:
    sites: dict[str, int]
    fmax_mhz: float
    critical_path: str


def read_routed(path: Path, clock_mhz: float) -> Routed:
    """Read `--report`, and make sure that it timed one clock against the frequency that the PLL was set to."""
    try:
        report = json.loads(path.read_bytes())
        ((clock, timing),) = report["fmax"].items()
        sites = {site: counts["used"] for site, counts in report["utilization"].items()}
        steps = next(p["path"] for p in report["critical_paths"] if p["from"] == p["to"] and clock in p["from"])
        ends = f"from {steps[0]['to']['cell'][:100]} to {steps[-1]['to']['cell'][:100]}"
    except (OSError, ValueError, LookupError, StopIteration) as error:
        raise ToolError("nextpnr left no timing report with exactly one clock. Use nextpnr 0.11 or later") from error
    # On an ECP5, nextpnr works the constraint out from the PLL's dividers, so this checks ours.
    if abs(timing["constraint"] / clock_mhz - 1) > 1e-3:
        raise ToolError(f"nextpnr timed {timing['constraint']:.2f} MHz, but the PLL was set to {clock_mhz:.2f} MHz")
    return Routed(sites, timing["achieved"], ends)
