"""How to get a parameter table for a design: its file's name, the command that trains it, and the error without one."""

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import Design

# How the caller hands over a table.
PYTHON_ARGUMENT = "the argument `parameters`"
COMMAND_OPTION = "--parameters"


def table_name(design: Design) -> str:
    start = "" if design.init == "zero" else f"_{design.init}"
    return f"{design.name}_k{design.K}_l{design.L}_{design.order}{start}.yaml"


def train_command(design: Design, qam: int | None = None, condition: str | None = None) -> str:
    flags = [f"--{key} {getattr(design, key)}" for key in (*"BUKL", "order")]
    flags += [f"--init {design.init}"] if design.init != "zero" else []
    flags += [f"--qam {qam}"] if qam else []
    flags += [f"--channel umi-{condition}"] if condition else []
    return f"gbcd-hls train {' '.join(flags)} --out {table_name(design)}"


def missing_parameters(design: Design, qam: int, condition: str, argument: str) -> InputError:
    """The error for asking for the PME where no table has sets for it."""
    return InputError(
        f"no trained PME parameters fit {design.B}×{design.U} with K = {design.K}, L = {design.L}, order "
        f"{design.order}, {qam}-QAM and condition {condition}. Use the BOX denoiser, or train a table and pass it "
        f"with {argument}: {train_command(design, qam, condition)}"
    )
