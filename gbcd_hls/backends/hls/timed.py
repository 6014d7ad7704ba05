"""A timed model of `gbcd_stream`: the generated source itself, over the FIFOs of templates/hls/timed/hls_stream.h.

It takes each FIFO's depth, and each loop's II and modelled depth, from the pragmas. Its cycles are not Vitis's.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from gbcd_hls.backends.hls.files import MODEL_DECLARATION, model_files
from gbcd_hls.backends.hls.wiring import Wiring
from gbcd_hls.backends.packets import PacketFormat
from gbcd_hls.errors import ToolError
from gbcd_hls.gbcd.parameters import ParameterTable
from gbcd_hls.schedule import Schedule
from gbcd_hls.tools.native import load_library

_FLAGS = ("-O1", "-Itimed", "-Inative")
_REGIONS = ("src/gbcd_stream.cpp", "src/stages.h")
_FIFO = re.compile(r'(hls::stream<.*>)\s+(\w+)\("\w+"\);\n#pragma HLS STREAM variable=\2 depth=(\d+)')
_PROCESS = re.compile(r"^    ((?!run_stages)\w+(<[^;()]*>)?\([\w\s,]+\);)", re.MULTILINE)
_PIPELINED = re.compile(r"^((?: +(?:for|while|do) .*\{|#pragma HLS INLINE off)\n#pragma HLS PIPELINE)", re.MULTILINE)
_PIPELINE = re.compile(r"#pragma HLS PIPELINE II=(\d+).*// modelled depth (\d+)")


def with_timing(sources: Mapping[str, str]) -> dict[str, str]:
    """Turn the pragmas into code, and the calls of the DATAFLOW region into processes."""
    timed = {}
    for name, text in sources.items():
        if name in _REGIONS:
            text = _FIFO.sub(r"auto& \2 = timed::fifo<\1>(\3);", text)
            text = _PROCESS.sub(r"    timed::start([&] { \1 });", text)
        text = _PIPELINED.sub(r"timed::drain();\n\1", text)
        timed[name] = _PIPELINE.sub(r"const timed::Iteration this_iteration(\1, \2);", text)
        if left := re.search(r"#pragma HLS (PIPELINE|STREAM).*", timed[name]):
            raise ToolError(f"the timed model cannot follow this line of {name}: {left[0]}")
    return timed


class TimedModel:
    """Takes and gives the packets that the Verilog core does. `sources` replaces generated files, for experiments."""

    def __init__(
        self, schedule: Schedule, table: ParameterTable | None = None, sources: Mapping[str, str] | None = None
    ) -> None:
        self.wiring, self.packets = Wiring(schedule), PacketFormat(schedule)
        self.end_cycles: list[int] = []  # in which the output packets of the last exchange ended
        files = with_timing({**model_files(schedule, table), **(sources or {})})
        self._ffi, self._library = load_library(f"timed-{schedule.design.name}", files, MODEL_DECLARATION, _FLAGS)

    def exchange(self, packets: Sequence[bytes], pauses: int = 0) -> list[bytes]:
        """Send packets back to back to a core that has been idle. Both ports pause in `pauses` of 100 cycles."""
        wiring = self.wiring
        words = np.frombuffer(b"".join(packets), "<u4").reshape(-1, wiring.port_bits // 32)
        inputs = np.zeros((len(words), words.shape[1] + 1), np.uint32)
        inputs[:, :-1] = words
        inputs[np.cumsum([8 * len(packet) // wiring.port_bits for packet in packets]) - 1, -1] = 1
        most_vectors = len(words) // wiring.port_beats + len(packets)
        outputs = np.zeros((most_vectors * wiring.schedule.design.U, self.packets.output_bits // 32 + 1), np.uint32)
        ends, patience = np.zeros(len(packets), np.int64), 2 * wiring.latency + 1000
        given, taken = (self._ffi.from_buffer("uint32_t[]", rows) for rows in (inputs, outputs))
        times = self._ffi.from_buffer("int64_t[]", ends)
        beats = self._library.gbcd_model(given, len(inputs), taken, len(outputs), times, len(ends), pauses, patience)
        (lasts,) = np.nonzero(outputs[:beats, -1])
        if len(lasts) < len(packets):
            raise ToolError(f"the timed model of the C++ stopped after {len(lasts)} of {len(packets)} blocks")
        self.end_cycles = ends.tolist()
        return [rows.astype("<u4").tobytes() for rows in np.split(outputs[:beats, :-1], lasts[:-1] + 1)]
