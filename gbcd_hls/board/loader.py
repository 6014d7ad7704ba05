"""Loading a bitstream into a board, with openFPGALoader."""

import contextlib
import subprocess
from dataclasses import dataclass
from pathlib import Path

from gbcd_hls.board.boards import Board
from gbcd_hls.board.builds import DEFAULT_ROOT, REPORT, read_report
from gbcd_hls.errors import InputError, ToolError
from gbcd_hls.tools import eda

_TOOL = "openFPGALoader"
# What else may keep a board from loading, by openFPGALoader's name for it.
_OTHER_CAUSES = {
    "ecpix5": "Revision r03 has another USB chip: build for --board ecpix5-85f-r03",
    "ecpix5_r03": "Revisions before r03 have another USB chip: build for --board ecpix5-85f",
    "tangnano20k": "The firmware 2024122312 of the board's USB chip is reported to break loading: try another version",
}


@dataclass(frozen=True)
class Bitstream:
    path: Path
    loader: str  # openFPGALoader's name for the board


def find_bitstream(place: Path | None, board: Board | None) -> Bitstream:
    """The bitstream in a folder that `synth` wrote, or one given itself. By default, the only one under build/."""
    if place is None:
        place = _only_build(board)
    if not place.exists():
        raise InputError(f"{place} does not exist. Give a folder that `gbcd-hls synth` wrote")
    named = place if place.is_file() and place.name != REPORT else None
    folder = place.parent if place.is_file() else place
    if named and board and not (folder / REPORT).exists():
        return Bitstream(named, _loader_name(board.loader, board.name))
    report = read_report(folder)
    if not report.get("bitstream"):
        raise InputError(f"{folder} holds only an estimate, and no bitstream. Run synth with --board")
    if board and board.name != report["board"]:
        raise InputError(f"{folder} was built for {report['board']}, not {board.name}. Run synth for this board")
    path = named or folder / report["bitstream"]
    if not path.is_file():
        raise InputError(f"{path} is missing. Run synth again")
    return Bitstream(path, _loader_name(board.loader if board else report["loader"], report["board"]))


def _only_build(board: Board | None) -> Path:
    folders = []
    for path in sorted(DEFAULT_ROOT.glob(f"*/{REPORT}")):
        with contextlib.suppress(InputError):
            report = read_report(path.parent)
            if report.get("bitstream") and (board is None or report["board"] == board.name):
                folders.append(path.parent)
    if not folders:
        wanted = f"bitstream for {board.name}" if board else "bitstream"
        raise InputError(f"there is no {wanted} under {DEFAULT_ROOT}/. Run synth first, or give the folder it wrote")
    if len(folders) > 1:
        raise InputError(f"there are several bitstreams. Give one of these folders: {', '.join(map(str, folders))}")
    return folders[0]


def _loader_name(name: str | None, board: str) -> str:
    if not name:
        raise InputError(f"the file of {board} names no `loader`. Add openFPGALoader's name for it, and give --board")
    return name


def load_bitstream(bitstream: Bitstream, flash: bool = False, native: bool = False) -> None:
    """Configure the FPGA until it loses power, or with `flash` for good."""
    eda.require_tools(_TOOL, native=native)
    arguments = [f"--board={bitstream.loader}", *(["--write-flash"] if flash else []), str(bitstream.path.absolute())]
    done = subprocess.run(
        [*eda.tool_command(_TOOL), *arguments],
        env=eda.tool_environment(native),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if done.returncode == 0:
        return
    said = "\n".join(done.stdout.strip().splitlines()[-8:])
    if "error while loading shared libraries" in said:
        remedy = "It needs libusb and libftdi: apt install libusb-1.0-0 libftdi1-2, or the like"
    else:
        remedy = "Check that the board is plugged in, and that openFPGALoader's udev rules let you use it"
        if bitstream.loader in _OTHER_CAUSES:
            remedy += f". {_OTHER_CAUSES[bitstream.loader]}"
    raise ToolError(f"{_TOOL} failed. {remedy}.\n{said}")
