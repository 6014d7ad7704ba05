"""Pack a capture into the core's packets, send them through a driver of your own, and read the LLRs back.

`Detector` scales, quantises and packs. The driver only moves bytes. Here its far end is the simulated Verilog, which
needs the extra `fpga`; on hardware, replace the three lines that use `self.device`.

    gbcd-hls generate --B 128 --U 16 --out build/core
    python examples/make_capture.py capture.npz
    python examples/own_dma.py build/core/design.yaml capture.npz --qam 256
"""

import argparse

import numpy as np

from gbcd_hls import Detector
from gbcd_hls.core import Core, load_design, simulated_core


class DmaCore(Core):
    most_vectors = 16  # what one transfer's buffer holds. A longer block is split, and H is sent with each part

    def __init__(self, device):
        self.device = device
        self.transfers = []

    def read_register(self, address):
        return self.device.read_register(address)  # a 32-bit read at the AXI4-Lite port's base + address

    def write_registers(self, writes):
        self.device.write_registers(writes)  # a 32-bit write for each (address, value), in this order

    def exchange(self, packets):
        answers = self.device.exchange(packets)  # a descriptor for each packet, which ends with TLAST
        self.transfers += zip(packets, answers, strict=True)
        return answers


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("design", help="the design.yaml from which the core was generated")
parser.add_argument("capture", help="a .npz file with H, y and N0")
parser.add_argument("--qam", type=int, default=256)
arguments = parser.parse_args()

design, capture = load_design(arguments.design), np.load(arguments.capture)
H, y, N0 = capture["H"], capture["y"], capture["N0"]
core = DmaCore(simulated_core(design))
llr = Detector.from_design(design, qam=arguments.qam, core=core).detect(H, y, N0)

packet, answer = core.transfers[0]
header = int.from_bytes(packet[:8], "little")
codes = np.frombuffer(answer, "<i4").reshape(-1, design.U, 8)
print(f"{len(core.transfers)} packets. The first has {len(packet):,} bytes and {header >> 40} vectors")
print(f"Its answer begins with the codes {codes[0, 0]}, which are the LLRs {llr.reshape(-1, llr.shape[-1])[0]}")

expected = Detector.from_design(design, qam=arguments.qam, backend="numpy").detect(H, y, N0)
if not np.array_equal(llr, expected):
    raise SystemExit("The core's LLRs differ from the model's")
print(f"All {llr.size:,} LLRs equal the model's")
