"""The DATAFLOW region: a process for each stage of the graph, a fork for each stream with several readers."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from gbcd_hls.dataflow.patterns import Gram, Project, Stage, Sweep
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.schedule import Schedule

SHALLOW = 2  # Vitis's own depth, enough for a reader that keeps pace and waits for nothing else
_WIDEST_BEAT = 128  # entries; a port has at most 4,096 bits, and an entry at most 32


@dataclass(frozen=True)
class Fifo:
    name: str
    type: str
    depth: int


@dataclass(frozen=True)
class Call:
    function: str
    arguments: list[str]


@dataclass
class Region:
    fifos: list[Fifo] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    fork_sizes: set[int] = field(default_factory=set)


class Wiring:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.graph = schedule, schedule.graph
        self.gram, self.project = self.graph.only(Gram), self.graph.only(Project)
        self.beat_entries = min(schedule.array.beat_entries, _WIDEST_BEAT)

    def is_register(self, stream: Stream) -> bool:
        """Scalar inputs are plain arguments, which any number of processes may read."""
        return stream in self.graph.inputs and not stream.shape and stream.rate is Rate.CHANNEL

    def is_beats(self, stream: Stream) -> bool:
        return stream in self.project.inputs

    def word_type(self, stream: Stream) -> str:
        return f"{stream.name}_beat_t" if self.is_beats(stream) else f"{stream.name}_entry_t"

    def extent(self, stream: Stream) -> str:
        """Its length, in the symbols of types.h."""
        if stream is self.schedule.description.inputs.segments:
            return "K * SEGMENTS"
        return "TRIANGLE" if stream.triangular else "U" if stream.shape else "1"

    def depth(self, stream: Stream) -> int:
        """A per-channel array fits whole, so that its readers may take their inputs in any order without deadlock."""
        # Receive vectors gather before the sweep while their channel is being preprocessed.
        waiting = self.schedule.slots if stream is self.graph.only(Sweep).target else 1
        return max(stream.length * waiting, SHALLOW)

    def region(self) -> Region:
        processes = [process for stage in self.graph.stages for process in self._processes(stage)]
        readers: dict[Stream, list[_Process]] = defaultdict(list)
        for process in processes:
            for stream in process.reads:
                readers[stream].append(process)
        region, branches = Region(), {}

        def distribute(stream: Stream) -> None:
            fifo = Fifo(stream.name, self.word_type(stream), self.depth(stream))
            forked = len(readers[stream]) != 1 and stream is not self.graph.output and not self.is_register(stream)
            if stream not in (*self.graph.inputs, self.graph.output):
                region.fifos.append(replace(fifo, depth=SHALLOW) if forked else fifo)
            if forked:
                copies = {reader: replace(fifo, name=f"{stream.name}_to_{reader.name}") for reader in readers[stream]}
                branches.update({(stream, reader): copy.name for reader, copy in copies.items()})
                region.fifos += copies.values()
                region.fork_sizes.add(len(copies))
                arrays = "vectors" if stream.rate is Rate.VECTOR else "1"
                names = [copy.name for copy in copies.values()]
                region.calls.append(Call(f"fan_out<{self.extent(stream)}>", [stream.name, *names, arrays]))

        for stream in self.graph.inputs:
            distribute(stream)
        for process in processes:
            region.fifos += process.gives
            arguments = [branches.get((stream, process), stream.name) for stream in process.reads]
            arguments += [end.name for end in (*process.takes, *process.gives)]
            arguments += [stream.name for stream in process.writes]
            region.calls.append(Call(process.function, arguments + ["vectors"] * process.per_vector))
            for stream in process.writes:
                distribute(stream)
        return region

    def _products(self, stage: Stage) -> Fifo:
        return Fifo(f"{stage.name}_products", f"{stage.name}_product_t", SHALLOW)

    def _processes(self, stage: Stage) -> list["_Process"]:
        per_vector = stage.rate is Rate.VECTOR
        if isinstance(stage, Sweep):
            return self._chain(stage)
        if not isinstance(stage, Gram | Project):
            return [_Process(stage.name, stage.name, per_vector, reads=stage.inputs, writes=stage.outputs)]
        finish = _Process(stage.name, stage.name, per_vector, takes=[self._products(stage)], writes=stage.outputs)
        if isinstance(stage, Project):
            return [finish]
        products = [self._products(self.gram), self._products(self.project)]
        return [_Process("pe_array", "pe_array", True, reads=self.project.inputs, gives=products), finish]

    def _chain(self, stage: Sweep) -> list["_Process"]:
        name, chain = stage.name, self.schedule.rings[stage]
        # A module takes and gives its interleaved vectors in bursts.
        depth = max(chain.interleave, SHALLOW)
        links = [
            [Fifo(f"{name}_{part}_{n}", f"{name}_{part}_t", depth) for part in ("targets", "estimates")]
            for n in range(chain.modules + 1)
        ]
        channel = [stage.matrix, stage.order, stage.inverse, stage.tables]
        modules = [
            _Process(f"{name}_{n}", f"{name}_module<{n * chain.iterations}>", True, channel, links[n], links[n + 1])
            for n in range(chain.modules)
        ]
        start = _Process(f"{name}_start", f"{name}_start", True, reads=[stage.target], gives=links[0])
        finish = _Process(f"{name}_finish", f"{name}_finish", True, takes=links[-1], writes=stage.outputs)
        return [start, *modules, finish]


@dataclass(frozen=True, eq=False)
class _Process:
    """Its arguments, in order, are the graph's streams that it reads, its own links, and the streams that it writes."""

    name: str
    function: str
    per_vector: bool
    reads: list[Stream] = field(default_factory=list)
    takes: list[Fifo] = field(default_factory=list)
    gives: list[Fifo] = field(default_factory=list)
    writes: list[Stream] = field(default_factory=list)
