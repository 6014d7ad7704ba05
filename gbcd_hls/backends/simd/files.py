"""The C++ sources of one design."""

from dataclasses import dataclass
from itertools import accumulate

from gbcd_hls.backends.simd import lanes
from gbcd_hls.backends.simd.kernels import PrintedKernel
from gbcd_hls.dataflow.graph import Graph
from gbcd_hls.dataflow.patterns import At, Gram, Index, Invert, Map, Project, Stage, Substitute, Sweep
from gbcd_hls.dataflow.streams import Rate
from gbcd_hls.dataflow.tracing import Kernel
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.contract import Description
from gbcd_hls.gbcd.description import describe
from gbcd_hls.resources import TEMPLATES
from gbcd_hls.tools.templating import environment


@dataclass(frozen=True)
class Setting:
    name: str
    offset: int
    codes: int


def simd_files(source: Description | Design) -> dict[str, str]:
    """Text by relative path."""
    description = describe(source) if isinstance(source, Design) else source
    design, graph = description.design, description.graph
    project, streams = graph.only(Project), list(graph.streams.values())
    unpacked = [stream for stream in streams if stream not in (project.columns, project.vector)]
    context = {
        "design": design,
        "graph": graph,
        "project": project,
        "columns": project.columns,
        "vector": project.vector,
        "channel_streams": [stream for stream in unpacked if stream.rate is Rate.CHANNEL],
        "vector_streams": [stream for stream in unpacked if stream.rate is Rate.VECTOR],
        "noise": description.inputs.noise,
        "settings": _settings(description),
        "position": streams.index,
        "map_entries": _map_entries,
        "lane_of": lanes.lane_of,
        "run_length": lanes.run_length,
        "table_type": lanes.table_type,
        "weights_type": lanes.weights_type,
    }
    folder, templates = TEMPLATES / "simd", environment("simd")
    fixed = sorted(path for suffix in ("h", "cpp") for path in folder.rglob(f"*.{suffix}"))
    files = {path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8") for path in fixed}
    for name in ("streams.h", "pipeline.h"):
        files[name] = templates.get_template(f"{name}.j2").render(context)
    for stage in graph.stages:
        template = templates.get_template(f"stages/{stage.pattern}.h.j2")
        files[f"stages/{stage.name}.h"] = template.render(context, stage=stage, kernels=_printed_kernels(graph, stage))
    return files


def _settings(description: Description) -> list[Setting]:
    sizes = {stream.name: stream.length * len(stream.fields) for stream in description.inputs.settings}
    offsets = accumulate(sizes.values(), initial=0)
    return [Setting(name, offset, size) for (name, size), offset in zip(sizes.items(), offsets, strict=False)]


def _printed_kernels(graph: Graph, stage: Stage) -> dict[str, PrintedKernel]:
    """By the name that the stage's pattern has for each."""
    kernels = {role: value for role, value in vars(stage).items() if isinstance(value, Kernel)}
    return {
        role: PrintedKernel(kernel, graph.labels[kernel], _varying_arguments(stage, kernel))
        for role, kernel in kernels.items()
    }


def _varying_arguments(stage: Stage, kernel: Kernel) -> set[str]:
    if isinstance(stage, Map):
        entries = {name: binding for name, binding in stage.bindings.items() if isinstance(binding, At)}
        return {name for name, entry in entries.items() if entry.stream.rate is Rate.VECTOR}
    if isinstance(stage, Gram | Project) and kernel is stage.finish:
        return {"product"}
    if isinstance(stage, Substitute):
        return {"x", "product", "v", "z"}
    if isinstance(stage, Invert) and kernel in (stage.factor, stage.eliminate, stage.finish):
        return {"a", "c", "in_pivot_column"} | ({"in_pivot_row"} if kernel is stage.factor else set())
    if isinstance(stage, Sweep) and kernel is not stage.mirror:
        return {"target", "product", "r", "r_partner", "z", "v"}
    return set()


def _map_entries(stage: Map) -> dict[str, str]:
    """Where each argument is, inside the loops of the map template."""

    def entry(binding: At | Index) -> str:
        if isinstance(binding, Index):
            return f"&{binding.value}"
        stream, indices = binding.stream, ", ".join(index.value for index in binding.indices)
        array = f"batch.{stream.name}[tile]" if stream.rate is Rate.VECTOR else f"channel.{stream.name}"
        return f"{array}[triangle({indices})]" if stream.triangular else f"{array}[{indices or 0}]"

    return {name: entry(binding) for name, binding in stage.bindings.items()}
