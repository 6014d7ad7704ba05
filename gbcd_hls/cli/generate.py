"""`gbcd-hls generate`: write a design's sources."""

from pathlib import Path
from typing import Annotated

from typer import Option

from gbcd_hls.cli import options
from gbcd_hls.io.outputs import write_folder


def generate(
    B: options.Antennas = None,
    U: options.Users = None,
    K: options.Iterations = None,
    L: options.BlockSize = None,
    order: options.Order = None,
    multipliers: options.Multipliers = None,
    config: options.Config = None,
    parameters: options.Parameters = None,
    out: Annotated[
        Path | None, Option("--out", metavar="DIR", help="Where to write.  [default: such as generated/b128_u16]")
    ] = None,
) -> None:
    """Write a design: C++, Verilog, test benches, vendor projects, and the design.yaml that regenerates them."""
    from gbcd_hls.gbcd.parameters import load_table
    from gbcd_hls.generate import design_files
    from gbcd_hls.schedule import plan, summarise

    source = options.resolve_design(config, B=B, U=U, K=K, L=L, order=order, multipliers=multipliers)
    design = source.design
    out = out or Path("generated", design.name)
    table_path = parameters or source.parameters
    table = load_table(table_path) if table_path else None
    if table is not None:
        table.check_fits(design)
    schedule = plan(design)
    files = design_files(schedule, table)
    write_folder(out, "design", files, inputs=[path for path in (config, table_path) if path])
    print(summarise(schedule).rstrip())
    print(f"Wrote {len(files)} files to {out}")
