"""`gbcd-hls detect`: LLRs for the receive vectors in a file."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gbcd_hls.board.protocol import DEFAULT_BAUD
from gbcd_hls.cli import options
from gbcd_hls.cli.board_options import Baud, board_design, open_board
from gbcd_hls.cli.design_flags import DesignFlags, with_design_flags
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.qam import check_qam
from gbcd_hls.io.captures import check_llr_path, read_capture, write_llrs


@with_design_flags(B="Antennas that the file must have.", U="Users that the file must have.")
def detect(
    file: Annotated[
        list[Path],
        Argument(help=".npz, .npy, .mat or .h5 files with H, y and the noise, as in docs/files.md."),
    ],
    qam: Annotated[int, Option("--qam", metavar="4|16|64|256", help="The modulation.")],
    out: Annotated[Path, Option("--out", metavar="FILE", help="Where to write `llr`: a .npz, .mat or .h5 file.")],
    backend: Annotated[
        str, Option("--backend", metavar="float|numpy|hls|simd|rtl", help="All but float give the hardware's bits.")
    ] = "simd",
    denoiser: Annotated[
        str,
        Option("--denoiser", metavar="auto|box|pme", help="auto takes the trained PME if a table suits, and else BOX."),
    ] = "auto",
    threads: Annotated[int, Option("--threads", help="Threads of the simd back end.")] = 1,
    snr: Annotated[
        float | None,
        Option("--snr", metavar="DB", help="Use the PME trained for this SNR.  [default: each block's own SNR]"),
    ] = None,
    port: Annotated[
        str | None, Option("--port", metavar="DEV", help="Detect on the board at this serial port, with its design.")
    ] = None,
    baud: Baud = DEFAULT_BAUD,
    parameters: options.Parameters = None,
    condition: options.Condition = "nlos",
    rho: options.Rho = None,
    beta: options.Beta = None,
    alpha_scale: options.AlphaScale = None,
    axes: options.Axes = None,
    names: options.Names = None,
    N0: options.NoiseVariance = None,
    *,
    flags: DesignFlags,
) -> None:
    """Compute the log-likelihood ratios (LLRs) of a capture.

    B and U come from the file. If it also holds the sent `bits`, their error rate is printed.
    """
    from gbcd_hls.detector.denoisers import ModeChooser
    from gbcd_hls.detector.detector import Detector
    from gbcd_hls.gbcd.table_advice import COMMAND_OPTION

    check_qam(qam)
    check_llr_path(out)
    if denoiser == "box" and (parameters, rho, beta, alpha_scale) != (None,) * 4:
        raise InputError("the BOX denoiser has no parameters. Leave them out, or use --denoiser pme")
    if port is not None and backend != "simd":
        raise InputError("with --port the board computes, so leave out --backend")
    capture = read_capture(file, axes, flags.B, flags.U, names, N0)
    if capture.qam not in (None, qam):
        raise InputError(
            f"the bits in the capture are those of {capture.qam}-QAM, not {qam}-QAM. Pass --qam {capture.qam}"
        )
    flags = replace(flags, B=capture.B, U=capture.U)
    with ExitStack() as stack:
        core = None if port is None else stack.enter_context(open_board(port, baud, flags))
        source = flags.resolve() if core is None else board_design(core, flags)
        trained = None if denoiser == "box" else options.resolve_parameters(source, parameters, rho, beta, alpha_scale)
        chooser = ModeChooser(source.design, qam, denoiser, condition, trained, COMMAND_OPTION)
        detector = Detector.from_design(
            source.design,
            qam=qam,
            denoiser=chooser.denoiser,
            backend=backend,
            threads=threads,
            condition=condition,
            parameters=chooser.source,
            core=core,
        )
        llr = detector.detect(**capture.arrays, snr_db=snr)
    write_llrs(out, llr, capture.axes)

    *blocks, T, _ = capture.y.shape
    print(f"Wrote {out}: N = {'×'.join(map(str, blocks))}, T = {T}, B = {capture.B}, U = {capture.U}, {qam}-QAM")
    print(f"Denoiser: {chooser.description}")
    counts = capture.present.sum(axis=-1)
    if (fewest := counts.min()) < capture.U:
        number = fewest if fewest == counts.max() else f"{fewest} to {counts.max()}"
        print(f"{number} of {capture.U} users are present. The others' columns of H are zero, and so are their LLRs")
    if capture.bits is not None and counts.any():
        errors, bits = capture.bit_errors(llr)
        whose = " of the users present" if fewest < capture.U else ""
        print(f"Bit error rate: {errors / bits:.3e} ({errors} of {bits} bits{whose})")
