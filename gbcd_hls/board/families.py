"""What differs between FPGA families: the tools and their options, and which cells count as what."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from gbcd_hls.board.pll import Pll, ecp5_settings, gowin_settings

Weights = Mapping[str, Mapping[str, float]]
"""For each field of `Resources`: a pattern of cell types -> how many of the resource one such cell takes."""


@dataclass(frozen=True)
class Resources:
    """LUTs include those of carry chains and distributed RAM. A block RAM has 18 kbit."""

    luts: int
    flip_flops: int
    dsps: int
    brams: int

    @classmethod
    def tally(cls, cells: Mapping[str, int], weights: Weights) -> "Resources":
        def total(patterns: Mapping[str, float]) -> int:
            matches = ((cell, pattern) for cell in cells for pattern in patterns if re.fullmatch(pattern, cell))
            return round(sum(cells[cell] * patterns[pattern] for cell, pattern in matches))

        return cls(**{resource: total(patterns) for resource, patterns in weights.items()})

    def __str__(self) -> str:
        return f"{self.luts:,} LUTs, {self.flip_flops:,} flip-flops, {self.dsps:,} DSPs, {self.brams:,} block RAMs"


class Site(NamedTuple):
    """A place for a DSP or a block RAM, by nextpnr's coordinates and name."""

    cell_type: str
    x: int
    y: int
    name: str


@dataclass(frozen=True)
class Backend:
    """How a family gets from a netlist to a bitstream. Its Verilog and templates are in fpga/<family>/."""

    part_pattern: str
    pin_file: str
    pll_settings: Callable[[float], Iterable[Pll]]
    flow: str
    flow_options: Callable[[re.Match[str]], dict[str, Any]]
    placer: str
    packer: str
    routed_suffix: str
    bitstream_suffix: str
    sites: Weights  # in nextpnr's report
    block_sites: Callable[[re.Match[str]], list[Site]] = lambda _: []  # those that we fill before nextpnr runs


@dataclass(frozen=True)
class Family:
    name: str
    synthesis: str
    cells: Weights  # in Yosys's netlist
    backend: Backend | None = None


def _ecp5_options(part: re.Match[str]) -> dict[str, Any]:
    series = {"U": "", "UM": "um-", "UM5G": "um5g-"}[part["series"]]
    package = {"BG": "CABGA", "MG": "CSFBGA", "TG": "TQFP"}[part["package"]] + part["pins"]
    return {
        "nextpnr_options": [f"--{series}{part['size']}k", f"--package {package}", f"--speed {part['speed']}"],
        "ecppack_options": ["--compress"],
    }


# By a part's size: the rows of DSPs, the rows of block RAMs, and the columns at which a group of four of either begins.
_ECP5_BLOCKS = {
    "12": ([13], [25, 37], [4, 13, 22, 33, 42, 51, 60]),
    "25": ([13], [25, 37], [4, 13, 22, 33, 42, 51, 60]),
    "45": ([22, 46], [10, 34, 58], [4, 13, 22, 31, 42, 51, 60, 69, 78]),
    "85": ([10, 34, 58], [22, 46, 70, 82], [4, 13, 22, 31, 40, 49, 58, 69, 78, 87, 96, 105, 114]),
}


def _ecp5_block_sites(part: re.Match[str]) -> list[Site]:
    dsp_rows, ram_rows, columns = _ECP5_BLOCKS[part["size"]]
    dsps = [Site("MULT18X18D", x + n, y, f"MULT18_{n}") for y in dsp_rows for x in columns for n in (0, 1, 4, 5)]
    return dsps + [Site("DP16KD", x + 2 * n, y, f"EBR{n}") for y in ram_rows for x in columns for n in range(4)]


def _gowin_options(part: re.Match[str]) -> dict[str, Any]:
    return {"device": part[0], "device_family": "C", "nextpnr_options": []}


ECP5 = Family(
    "ecp5",
    synthesis="synth_ecp5",
    cells={
        "luts": {"LUT4": 1, "CCU2C": 2, "TRELLIS_DPR16X4": 6},
        "flip_flops": {"TRELLIS_FF": 1},
        "dsps": {"MULT18X18D": 1},
        "brams": {"DP16KD": 1},
    },
    backend=Backend(
        part_pattern=r"LFE5(?P<series>U|UM|UM5G)-(?P<size>12|25|45|85)F-(?P<speed>[678])(?P<package>[BMT]G)(?P<pins>\d{3})[CI]?",
        pin_file="pins.lpf",
        pll_settings=ecp5_settings,
        flow="trellis",
        flow_options=_ecp5_options,
        placer="nextpnr-ecp5",
        packer="ecppack",
        routed_suffix=".config",
        bitstream_suffix=".bit",
        sites={
            "luts": {"TRELLIS_COMB": 1},
            "flip_flops": {"TRELLIS_FF": 1},
            "dsps": {"MULT18X18D": 1},
            "brams": {"DP16KD": 1},
        },
        block_sites=_ecp5_block_sites,
    ),
)

GOWIN = Family(
    "gowin",
    synthesis="synth_gowin -family gw2a",
    cells={
        "luts": {"LUT[1-4]|ALU": 1, "RAM16SDP.": 6},
        "flip_flops": {"DFF.*": 1},
        "dsps": {"MULT18X18": 1, "MULT9X9": 0.5, "MULT36X36": 4},
        "brams": {"(SP|SDP|DP|pROM)(X9)?B?": 1},
    },
    backend=Backend(
        part_pattern=r"GW2AR?-LV18[A-Z]{2}[0-9]{2,3}[A-Z]*C[789]/I[678]",
        pin_file="pins.cst",
        pll_settings=gowin_settings,
        flow="apicula",
        flow_options=_gowin_options,
        placer="nextpnr-himbaechel",
        packer="gowin_pack",
        routed_suffix=".routed.json",
        bitstream_suffix=".fs",
        sites={
            "luts": {"LUT4": 1},
            "flip_flops": {"DFF": 1},
            "dsps": {"MULT18X18": 1, "MULT9X9": 0.5, "MULT36X36": 4},
            "brams": {"BSRAM": 1},
        },
    ),
)

XC7 = Family(
    "xc7",
    synthesis="synth_xilinx -family xc7 -flatten -noiopad -noclkbuf",
    cells={
        "luts": {"LUT[1-6]|INV|SRL.*|RAM64X1S": 1, "RAM(32|64)X1D|RAM128X1S": 2, "RAM(32|64)M|RAM128X1D|RAM256X1S": 4},
        "flip_flops": {"FD[RSCP]E(_1)?": 1},
        "dsps": {"DSP48E1": 1},
        "brams": {"RAMB18E1": 1, "RAMB36E1": 2},
    },
)

FAMILIES = {family.name: family for family in (ECP5, GOWIN, XC7)}
