"""`gbcd-hls cosim`: check that back ends agree bit for bit."""

import json
import shutil
import tempfile
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from gbcd_hls.cli import options
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.qam import check_qam
from gbcd_hls.io.outputs import check_file, marker, write_file
from gbcd_hls.limits import QAM_ORDERS, check_choice, check_integer

if TYPE_CHECKING:
    from gbcd_hls.verify.cosim import Comparison

_DEFAULT_VECTORS = 1000
_WAVEFORM_VECTORS = 8  # a waveform grows quickly
_WAVEFORM = "waveform"


def cosim(
    file: Annotated[Path | None, Argument(help="A capture.  [default: seeded stimuli]")] = None,
    backends: Annotated[
        str, Option("--backends", metavar="A,B", help="Two or more of numpy, hls, simd and rtl.")
    ] = "numpy,hls,simd",
    qam: Annotated[
        int | None, Option("--qam", metavar="4|16|64|256", help="[default: all four, or that of the file's bits]")
    ] = None,
    vectors: Annotated[
        int | None,
        Option("--vectors", help=f"How many seeded vectors.  [default: {_DEFAULT_VECTORS}, or 8 with --waveform]"),
    ] = None,
    seed: Annotated[int, Option("--seed", help="Of the stimuli.")] = 1,
    waveform: Annotated[Path | None, Option("--waveform", metavar="FILE", help="With rtl: write a VCD file.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    axes: options.Axes = None,
    parameters: options.Parameters = None,
    B: options.Antennas = None,
    U: options.Users = None,
    K: options.Iterations = None,
    L: options.BlockSize = None,
    order: options.Order = None,
    multipliers: options.Multipliers = None,
    config: options.Config = None,
) -> None:
    """Compare back ends at every stage, with BOX and the PME. On a difference, name the first and exit with 1."""
    from rich.console import Console

    from gbcd_hls.detector.denoisers import open_table
    from gbcd_hls.detector.engines import open_engine
    from gbcd_hls.io.captures import read_capture
    from gbcd_hls.verify import cosim as comparing
    from gbcd_hls.verify.stimuli import every_mode

    names = _backend_names(backends)
    qam = None if qam is None else check_qam(qam)
    check_integer("--seed", seed, 0)
    if waveform is not None:
        if "rtl" not in names:
            raise InputError("only the Verilog has a waveform; add rtl to --backends")
        check_file(waveform, _WAVEFORM)
    capture = None if file is None else read_capture(file, axes, B, U)
    sizes = {"B": capture.B, "U": capture.U} if capture else {"B": B, "U": U}
    source = options.resolve_design(config, **sizes, K=K, L=L, order=order, multipliers=multipliers)
    design, table = source.design, open_table(source.design, parameters or source.parameters)
    if capture is None:
        default = _DEFAULT_VECTORS if waveform is None else _WAVEFORM_VECTORS
        wanted = check_integer("--vectors", default if vectors is None else vectors, 1)
        modes = every_mode(design.K, [qam] if qam else QAM_ORDERS[::-1])
        stimuli = comparing.seeded_stimuli(design, comparing.with_trained(modes, table), wanted, seed)
    elif vectors is not None:
        raise InputError("--vectors is for seeded stimuli. A file is compared whole, so leave one of the two out")
    else:
        stimuli = comparing.capture_stimuli(design, capture, qam or capture.qam or QAM_ORDERS[-1], table)

    measured: dict[str, Any] = {}
    with ExitStack() as stack:
        status = stack.enter_context(Console(stderr=True).status("Building the back ends"))
        engines = {name: open_engine(name, design) for name in names if name != "rtl"}
        if "rtl" in names:
            from gbcd_hls.backends.rtl.engine import RtlEngine
            from gbcd_hls.verify.cycles import measure_cycles

            vcd = waveform and Path(stack.enter_context(tempfile.TemporaryDirectory()), "rtl.vcd")
            engines["rtl"] = rtl = RtlEngine(design, vcd)
            stack.callback(rtl.core.close)
        ordered = {name: engines[name] for name in names}
        result = comparing.compare(ordered, stimuli, lambda done: status.update(f"{done:,} vectors compared"))
        if capture:  # each of its vectors went through with both denoisers
            result.vectors, result.blocks = result.vectors // 2, result.blocks // 2
        if "rtl" in names:
            if waveform and vcd:
                rtl.core.end_waveform()
                write_file(waveform, _WAVEFORM, lambda path: _copy_waveform(vcd, path))
            status.update("Measuring cycles")
            cycles = measure_cycles(rtl)
            measured = {"cycles_per_vector": cycles.per_vector, "cycles_per_channel": cycles.per_channel}
            measured = {key: int(x) if x.is_integer() else x for key, x in measured.items()}
            measured["multipliers"] = rtl.bus.schedule.multipliers

    if as_json:
        print(json.dumps({"version": 1, "backends": names, **asdict(result), **measured}, indent=2))
    else:
        print(_summary(names, result, measured))
    if result.mismatches:
        first = result.first or "one in the LLRs that did not repeat"
        typer.echo(f"Error: the back ends differ. The first difference: {first}", err=True)
        raise typer.Exit(1)


def _backend_names(text: str) -> list[str]:
    from gbcd_hls.detector.engines import FIXED_POINT_BACKENDS

    names = list(dict.fromkeys(options.name_list(text)))
    if "float" in names:
        raise InputError(
            "float is not bit-true, so cosim cannot compare it. `bler --backend float` shows what it gains"
        )
    for name in names:
        check_choice("each of --backends", name, FIXED_POINT_BACKENDS)
    if not names or names == ["numpy"]:
        raise InputError("there is nothing to compare; give two or more back ends, as in --backends numpy,simd")
    return names if names[1:] else ["numpy", *names]


def _copy_waveform(source: Path, target: Path) -> None:
    with source.open("rb") as reader, target.open("wb") as writer:
        writer.write(f"$comment {marker(_WAVEFORM)} $end\n".encode())
        shutil.copyfileobj(reader, writer)


def _summary(names: list[str], result: "Comparison", measured: dict[str, Any]) -> str:
    lines = [
        f"{', '.join(names)}: {result.vectors:,} vectors in {result.blocks:,} blocks, {result.mismatches:,} mismatches"
    ]
    if measured:
        lines.append(
            "Measured in simulation: {cycles_per_vector} cycles a vector and {cycles_per_channel} more a channel, "
            "with {multipliers} multipliers".format(**measured)
        )
    return "\n".join(lines)
