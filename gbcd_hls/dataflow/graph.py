"""A whole dataflow: stages joined by streams."""

from dataclasses import dataclass
from typing import TypeVar

from gbcd_hls.dataflow.patterns import Stage
from gbcd_hls.dataflow.streams import Stream
from gbcd_hls.errors import InputError

Pattern = TypeVar("Pattern", bound=Stage)


@dataclass(frozen=True, eq=False)
class Graph:
    """Each stage comes after those that feed it, and the last one's stream is the output."""

    inputs: tuple[Stream, ...]
    stages: tuple[Stage, ...]

    def __post_init__(self) -> None:
        made = set(self.inputs)
        for stage in self.stages:
            for stream in stage.inputs:
                if stream not in made:
                    raise TypeError(f"the stage {stage.name} reads {stream.name} before any stage has written it")
            made.update(stage.outputs)
        if len(self.streams) != len(made):
            raise TypeError("two streams have the same name")

    @property
    def output(self) -> Stream:
        return self.stages[-1].output

    @property
    def streams(self) -> dict[str, Stream]:
        made = (stream for stage in self.stages for stream in stage.outputs)
        return {stream.name: stream for stream in (*self.inputs, *made)}

    def readers(self, stream: Stream) -> list[Stage]:
        return [stage for stage in self.stages if stream in stage.inputs]

    def only(self, pattern: type[Pattern]) -> Pattern:
        """The one stage of a pattern."""
        if (stage := self.at_most_one(pattern)) is None:
            raise InputError(f"a graph without a {pattern.__name__} stage cannot be lowered")
        return stage

    def at_most_one(self, pattern: type[Pattern]) -> Pattern | None:
        found = [stage for stage in self.stages if isinstance(stage, pattern)]
        if found[1:]:
            raise InputError(f"the stage {found[1].name} cannot be lowered: a graph has only one {pattern.__name__}")
        return found[0] if found else None
