"""`gbcd-hls generate`: write a design's sources."""

from pathlib import Path
from typing import Annotated

from typer import Option

from gbcd_hls.cli import options
from gbcd_hls.cli.design_flags import DesignFlags, with_design_flags
from gbcd_hls.gbcd.description import describe
from gbcd_hls.io.outputs import write_folder


@with_design_flags()
def generate(
    parameters: options.Parameters = None,
    out: Annotated[
        Path | None, Option("--out", metavar="DIR", help="Where to write.  [default: such as generated/b128_u16]")
    ] = None,
    *,
    flags: DesignFlags,
) -> None:
    """Write a design: C++, Verilog, test benches, vendor projects, and the design.yaml that regenerates them."""
    from gbcd_hls.detector.denoisers import held_denoisers
    from gbcd_hls.gbcd.parameters import load_table
    from gbcd_hls.generate import design_files
    from gbcd_hls.schedule import plan, summarise

    source = flags.resolve()
    design = source.design
    out = out or Path("generated", design.name)
    table_path = parameters or source.parameters
    table = load_table(table_path) if table_path else None
    if table is not None:
        table.check_fits(design)
    schedule = plan(describe(design))
    files = design_files(schedule, table)
    write_folder(out, "design", files, inputs=[path for path in (flags.config, flags.kernels, table_path) if path])
    print(summarise(schedule).rstrip())
    print(f"Denoiser: {held_denoisers(design, table_path)}")
    print(f"Wrote {len(files)} files to {out}")
