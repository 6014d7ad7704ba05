"""The files of the C++ design, by their paths within its folder."""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.backends.hls.declarations import Declarations, ap_type, initialiser, paths, unique
from gbcd_hls.backends.hls.kernels import Function, identifier, print_kernel
from gbcd_hls.backends.hls.wiring import Wiring
from gbcd_hls.dataflow.patterns import Index
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.dataflow.tracing import Kernel
from gbcd_hls.gbcd.blocks import Blocks, Streams
from gbcd_hls.schedule import Schedule
from gbcd_hls.tools.templating import environment

HARNESS_DECLARATION = "void gbcd_run(int64_t blocks, int vectors, const int64_t* inputs, int64_t** outputs);"
_VECTOR_FILE_VERSION = 1
_COLUMNS = 120
_NATIVE_HEADERS = ("native/ap_fixed.h", "native/hls_stream.h")


def hls_files(schedule: Schedule) -> dict[str, str]:
    """What Vitis HLS synthesises. The top function is in src/gbcd.cpp."""
    renderer = _Renderer(schedule)
    files = {"src/stages/pe_array.h": renderer.render("src/stages/pe_array.h")}
    for stage in schedule.graph.stages:
        files[f"src/stages/{stage.name}.h"] = renderer.render(f"src/stages/{stage.pattern}.h", stage=stage)
    # The last two declare what the others have asked for.
    return files | renderer.render_all(
        f"src/{name}" for name in ("gbcd.h", "gbcd.cpp", "support.h", "tables.h", "types.h")
    )


def bench_files(schedule: Schedule, blocks: Blocks, expected: Streams) -> dict[str, str]:
    """A test bench that holds the design to the output among the `expected` streams, and the projects that run it."""
    renderer, graph = _Renderer(schedule), schedule.graph
    names = ("bench/bench.cpp", "bench/block.h", *_NATIVE_HEADERS, "Makefile", "hls_config.cfg", "run_hls.tcl")
    inputs, vectors = blocks.streams(schedule.design), blocks.y.shape[1]
    stimuli, outputs = [str(len(blocks.modes))], []
    for block in range(len(blocks.modes)):
        stimuli += [f"# block {block}: vectors", str(vectors)]
        for stream in graph.inputs:
            stimuli += _rows(stream, block, inputs)
        outputs += _rows(graph.output, block, expected)
    return renderer.render_all(names) | {
        "bench/stimuli.txt": renderer.render("bench/codes.txt", lines=["# blocks", *stimuli]),
        "bench/expected.txt": renderer.render("bench/codes.txt", lines=outputs),
    }


def harness_files(schedule: Schedule) -> dict[str, str]:
    """What makes a library of `hls_files`, with the function of `HARNESS_DECLARATION`. It needs `-Inative`."""
    return _Renderer(schedule).render_all(("bench/harness.cpp", "bench/block.h", *_NATIVE_HEADERS))


def input_codes(schedule: Schedule, blocks: Blocks) -> NDArray[np.int64]:
    """A row for each block, in the order in which the harness reads."""
    streams = blocks.streams(schedule.design)
    rows = [streams[stream.name].reshape(len(blocks.modes), -1) for stream in schedule.graph.inputs]
    return np.ascontiguousarray(np.concatenate(rows, axis=1), np.int64)


def _rows(stream: Stream, block: int, streams: Streams) -> list[str]:
    row_length = len(stream.fields) * (stream.stored_shape or (1,))[-1]
    rows = streams[stream.name][block].reshape(-1, row_length).tolist()
    return [f"# block {block}: {stream.name}", *(" ".join(map(str, row)) for row in rows)]


def _comment(text: str, indent: int = 0) -> str:
    margin = " " * indent + "// "
    paragraphs = (
        textwrap.fill(paragraph, _COLUMNS, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False)
        for paragraph in text.split("\n\n")
    )
    return f"\n{margin.rstrip()}\n".join(paragraphs).replace("\\", "/")  # a last backslash would swallow a line


def _listed(opening: str, items: Iterable[str], closing: str) -> str:
    """On one line if that fits, and otherwise with an item a line."""
    items = list(items)
    if len(line := opening + ", ".join(items) + closing) <= _COLUMNS:
        return line
    margin = "\n" + " " * (len(opening) - len(opening.lstrip()) + 4)
    return opening + margin + f",{margin}".join(items) + closing


class _Renderer:
    def __init__(self, schedule: Schedule) -> None:
        self.declarations = Declarations(schedule.formats.by_name())
        self.kernel_names: dict[Kernel, str] = {}
        self.taken = {*(stage.name for stage in schedule.graph.stages), *schedule.graph.streams}
        self.context = {
            "schedule": schedule,
            "design": schedule.design,
            "graph": schedule.graph,
            "wiring": Wiring(schedule),
            "declarations": self.declarations,
            "type_of": self.declarations.record,
            "ap_type": ap_type,
            "fields_of": lambda record: [path for path, _ in paths(record)],
            "zero": lambda record: initialiser(record, lambda _: "0"),
            "name_of": self.name_of,
            "printed": self.printed,
            "comment": _comment,
            "listed": _listed,
            "Index": Index,
            "Rate": Rate,
            "COLUMNS": _COLUMNS,
            "VECTOR_FILE_VERSION": _VECTOR_FILE_VERSION,
            "HARNESS_DECLARATION": HARNESS_DECLARATION,
        }

    def name_of(self, kernel: Kernel, prefix: str = "") -> str:
        if kernel not in self.kernel_names:
            self.kernel_names[kernel] = unique(identifier(prefix + kernel.name), self.taken)
            self.taken.add(self.kernel_names[kernel])
        return self.kernel_names[kernel]

    def printed(self, kernel: Kernel, prefix: str = "") -> Function:
        return print_kernel(kernel, self.name_of(kernel, prefix), self.declarations, self.name_of)

    def render(self, name: str, **more: Any) -> str:
        template = name if name in _NATIVE_HEADERS else f"{name}.j2"
        return environment("hls").get_template(template).render(self.context, **more)

    def render_all(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self.render(name) for name in names}
