"""A board's top level in Verilator, behind a pseudo-terminal and a cable that can be made to fail."""

import os
import select
import signal
import subprocess
import threading
import tty
from pathlib import Path

import numpy as np

from gbcd_hls.backends.rtl import verilog_files
from gbcd_hls.board.boards import load_board
from gbcd_hls.gbcd.qam import modulate
from gbcd_hls.synth.shell import TOP, board_sources
from gbcd_hls.tools import eda

CYCLES_PER_BIT = 4
NO_PLL = """
module gbcd_pll (input wire oscillator, output wire clk, output wire locked);
  assign clk = oscillator;
  assign locked = 1'b1;
endmodule
"""


def capture(design, blocks, vectors):
    """H, y and N0 of a 16-QAM link."""
    rng = np.random.default_rng(4)
    H, noise = (
        rng.standard_normal((blocks, *shape, 2)) @ [1, 1j] for shape in ((design.B, design.U), (vectors, design.B))
    )
    symbols = modulate(rng.integers(0, 2, (blocks, vectors, design.U, 4)))
    return {"H": H, "y": symbols @ H.mT + 0.2 * noise, "N0": 0.08}


def simulation_sources(schedule):
    """What `synth` would use for the ULX3S, but for the PLL and the DSP, and with a UART that wastes few cycles."""
    board = load_board("ulx3s-85f")
    pll = board.pll()
    return (
        board_sources(schedule, None, board, pll, fastest_baud(pll)) | verilog_files(schedule) | {"gbcd_pll.v": NO_PLL}
    )


def fastest_baud(pll):
    return round(pll.mhz * 1e6 / CYCLES_PER_BIT)


def build_simulator(sources, options=(), optimisation="-O1"):
    harness = {"board_harness.cpp": Path(__file__).with_name("board_harness.cpp").read_text()}
    return eda.build_verilator("board", sources | harness, TOP, options, optimisation=optimisation)


class SimulatedBoard:
    """`to_board` and `to_host` may be replaced by functions that damage the bytes on their way."""

    def __init__(self, simulator):
        self.to_board = self.to_host = bytes
        self._cable, self._terminal = os.openpty()
        tty.setraw(self._terminal)
        self.port = os.ttyname(self._terminal)
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self._process = subprocess.Popen([simulator, str(CYCLES_PER_BIT)], cwd=simulator.parent, bufsize=0, **pipes)
        self._thread = threading.Thread(target=self._carry)
        self._thread.start()
        self.verdict = self._await_verdict()

    def _await_verdict(self):
        """What the LEDs say after the self-test that follows a reset."""
        ready, _, _ = select.select([self._process.stderr], [], [], 120)
        return self._process.stderr.readline().decode().strip() if ready else "none"

    def press_button(self):
        self._process.send_signal(signal.SIGUSR1)
        self.verdict = self._await_verdict()

    def _carry(self):
        while True:
            ready, _, _ = select.select([self._cable, self._process.stdout], [], [])
            if self._process.stdout in ready:
                if not (data := self._process.stdout.read(4096)):
                    return
                os.write(self._cable, self.to_host(data))
            if self._cable in ready:
                self._process.stdin.write(self.to_board(os.read(self._cable, 4096)))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._thread.join()
        self._process.communicate()
        os.close(self._cable)
        os.close(self._terminal)
