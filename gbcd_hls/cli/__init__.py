"""The `gbcd-hls` command. It imports next to nothing until `main` is ready for Ctrl-C."""

import contextlib
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence

from gbcd_hls.errors import GbcdError, lack_of_room

# The command NAME is the function NAME of the module cli/NAME.py, and its docstring is the help.
COMMANDS: tuple[str, ...] = (
    "generate",
    "detect",
    "cosim",
    "bler",
    "studies",
    "train",
    "explore",
    "synth",
    "program",
    "selftest",
    "report",
)  # fmt: skip


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return f"out of memory. {error}".strip() + " Use a smaller input, or split it"
    if isinstance(error, OSError) and (remedy := lack_of_room(error)):
        import tempfile

        place = error.filename or f"the standard output, or to a temporary file in {tempfile.gettempdir()}"
        return f"cannot write to {os.fsdecode(place)}: {error.strerror}. {remedy}"
    if isinstance(error, OSError) and error.filename is not None:
        return f"{os.fsdecode(error.filename)}: {error.strerror}. Check the path and its permissions"
    return str(error)


@contextlib.contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """Let Ctrl-C, `timeout` and batch systems stop a command quietly, so that it removes its partial output."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    # A shell starts background jobs with Ctrl-C ignored, and that is to stay so.
    numbers = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]
    previous = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    except BaseException as error:
        # A library that is interrupted as it is imported may raise an error of its own instead.
        if received or isinstance(error, KeyboardInterrupt):
            raise SystemExit(128 + (received or [signal.SIGINT])[0]) from None
        raise
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _flush_output() -> None:
    """So that output which did not fit is an error. What is left of it must not be tried again as Python exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Importing only the command that runs keeps start-up short.
    commands = arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a terminal that lacks × or ρ must not stop the work
    try:
        with _unwinding_on_signals(), warnings.catch_warnings():
            warnings.showwarning = _print_warning
            from gbcd_hls.cli.app import build_app

            try:
                build_app(commands)(arguments, prog_name="gbcd-hls")
            finally:
                _flush_output()
    except SystemExit as stop:
        return int(stop.code or 0)
    except BrokenPipeError:  # the reader has seen enough
        return 1
    except (GbcdError, OSError, MemoryError) as error:
        print(f"Error: {_explain(error)}", file=sys.stderr)
        return 1
    return 0
