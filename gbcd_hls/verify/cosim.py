"""Co-simulation: run several back ends on the same codes, and find the first place where they differ."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np

from gbcd_hls.backends.engine import PIECE_ENTRIES, Engine, Piece
from gbcd_hls.dataflow.graph import Graph
from gbcd_hls.dataflow.streams import Rate
from gbcd_hls.detector.denoisers import ModeChooser
from gbcd_hls.gbcd import scaling
from gbcd_hls.gbcd.blocks import Blocks, Mode, Streams
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.formats import Formats
from gbcd_hls.gbcd.parameters import ParameterTable
from gbcd_hls.io.captures import Capture
from gbcd_hls.verify.stimuli import corner_blocks, every_mode, link_blocks

_BLOCK_LENGTHS = (12, 1, 5, 2, 150, 37)  # short ones crowd the banks, and long ones the slots
_TRACED_VECTORS = 10_000  # after these only the LLRs are compared, unless they differ


@dataclass(frozen=True)
class Difference:
    stage: str
    stream: str
    index: dict[str, int]
    field: str
    values: dict[str, int]  # the codes, by back end

    def __str__(self) -> str:
        place = ", ".join(f"{axis} {index}" for axis, index in self.index.items())
        values = " and ".join(f"{code} on {backend}" for backend, code in self.values.items())
        return f"stage {self.stage}, {place}: {'.'.join(filter(None, (self.stream, self.field)))} is {values}"


@dataclass
class Comparison:
    blocks: int = 0
    vectors: int = 0
    mismatches: int = 0  # codes that differ from the first back end's, over all streams and back ends
    first: Difference | None = None


def compare(
    engines: Mapping[str, Engine], stimuli: Iterable[Blocks], progress: Callable[[int], None] = lambda _: None
) -> Comparison:
    """Every back end against the first. `progress` gets the number of vectors so far."""
    (leader, reference), *others = engines.items()
    result = Comparison()
    for blocks in stimuli:
        if result.vectors < _TRACED_VECTORS or not _same_llrs(list(engines.values()), blocks):
            expected = reference.run(blocks)
            found = [
                _differences(reference.graph, {leader: expected, name: engine.run(blocks)}, result.blocks)
                for name, engine in others
            ]
            differences = sorted((entry for entries in found for entry in entries), key=lambda entry: entry[0])
            # A difference that does not repeat is a difference all the same.
            result.mismatches += sum(wrong for _, wrong, _ in differences) or int(result.vectors >= _TRACED_VECTORS)
            result.first = result.first or next((difference for *_, difference in differences), None)
        result.blocks += len(blocks.y)
        result.vectors += blocks.y.shape[0] * blocks.y.shape[1]
        progress(result.vectors)
    return result


def _same_llrs(engines: list[Engine], blocks: Blocks) -> bool:
    expected = engines[0].llr_codes(blocks)
    return all(np.array_equal(engine.llr_codes(blocks), expected) for engine in engines[1:])


def _differences(graph: Graph, traces: Mapping[str, Streams], first_block: int) -> list[tuple[int, int, Difference]]:
    """For each stream that differs: its stage's number, how many codes differ, and the first of them."""
    found = []
    for number, stage in enumerate(graph.stages):
        for stream in stage.outputs:
            codes = {backend: trace[stream.name] for backend, trace in traces.items() if stream.name in trace}
            if len(codes) == 2 and len(wrong := np.argwhere(np.not_equal(*codes.values()))):
                *place, field = wrong[0].tolist()
                axes = ["block", *(["vector"] if stream.rate is Rate.VECTOR else []), "entry"]
                index = dict(zip(axes, place, strict=False)) | {"block": first_block + place[0]}
                values = {backend: int(array[*place, field]) for backend, array in codes.items()}
                difference = Difference(stage.name, stream.name, index, list(stream.fields)[field], values)
                found.append((number, len(wrong), difference))
    return found


def with_trained(modes: list[Mode], table: ParameterTable | None) -> list[Mode]:
    """These modes, and for each of their modulations a set from the table, if it has one."""
    qams = dict.fromkeys(mode.qam for mode in modes if table and table.covers(mode.qam, "nlos"))
    return modes + [Mode(qam, table.select(qam, "nlos", 10 * np.log10(qam) - 4)) for qam in qams if table]


def seeded_stimuli(design: Design, modes: list[Mode], vectors: int, seed: int) -> Iterator[Blocks]:
    """Exactly this many vectors: every mode in blocks of many lengths, and now and then degenerate inputs."""
    longest = max(PIECE_ENTRIES // (design.B * len(modes)), 1)
    for batch in count():
        length = min(_BLOCK_LENGTHS[batch % len(_BLOCK_LENGTHS)], longest, max(vectors // (4 * len(modes)), 1))
        batch_seed = seed << 32 | batch
        if batch % 7 == 1:
            blocks = corner_blocks(design, length, batch_seed, list(dict.fromkeys(mode.qam for mode in modes)))
        else:
            blocks = link_blocks(design, modes, length, batch_seed)
        kept = slice(vectors // length)
        yield Blocks(blocks.h[kept], blocks.y[kept], blocks.noise[kept], blocks.modes[kept])
        vectors -= len(blocks.y[kept]) * length
        if vectors == 0:
            return


def capture_stimuli(design: Design, capture: Capture, qam: int, table: ParameterTable | None) -> Iterator[Blocks]:
    """The capture's blocks, scaled as `Detector` does, with BOX and then with the PME."""
    formats, most = Formats.of(design), max(PIECE_ENTRIES // design.B, 1)
    pme = table if table and table.covers(qam, "nlos") else every_mode(design.K, [qam])[1].parameters
    for chooser in (ModeChooser(design, qam, "box", "nlos", None), ModeChooser(design, qam, "pme", "nlos", pme)):
        N, T, _ = capture.y.shape
        step = max(most // max(T, design.U), 1)
        for first in range(0, N, step):
            blocks = slice(first, first + step)
            H, y, N0 = capture.H[blocks].astype(complex), capture.y[blocks], capture.N0[blocks]
            statistics = scaling.measure(H)
            gains = scaling.choose_gains(statistics, N0, qam, formats)
            modes = chooser.choose(statistics.snr_db(N0, design.B))
            for start in range(0, T, most):
                yield Piece(H, y[:, start : start + most], gains, *modes).quantised(formats)[0]
