"""What a coherence block of T vectors costs, in real multiplications and in clock cycles.

The paper gives the counts of GBCD with L = 2 and of LMMSE's preprocessing. The others are counted by its rules:
four real multiplications to a complex one, a division as a multiplication, and nothing for the LLRs.
"""

from typing import Any, NamedTuple

from gbcd_hls.gbcd.config import Design

PAPER_CLOCK_GHZ = 0.887


class Cost(NamedTuple):
    per_channel: int
    per_vector: int

    def block(self, T: Any) -> Any:
        return self.per_channel + self.per_vector * T


PAPER_CYCLES = Cost(144, 16)


def gbcd_multiplications(design: Design) -> Cost:
    B, U, K = design.B, design.U, design.K
    # The SINR already needs 1 / G_uu, which is the whole inverse of a block of one.
    inverses, solving = (3 * U, 8 * U) if design.L == 2 else (0, 2 * U)
    return Cost(2 * B * U**2 + U * (2 * U + 2) + inverses, 4 * B * U + K * (solving + 4 * U**2))


def ocd_multiplications(design: Design) -> Cost:
    """A channel needs the columns' norms and their reciprocals; an update needs hᴴr, a scaling, and r − h Δz."""
    B, U, K = design.B, design.U, design.K
    return Cost(2 * B * U + U, K * U * (8 * B + 2))


def lmmse_multiplications(design: Design) -> Cost:
    """The Gram matrix and its Cholesky factor; then the matched filter and two triangular solves."""
    B, U = design.B, design.U
    return Cost(2 * B * U**2 + 2 * (U**3 - U) // 3, 4 * B * U + 4 * U**2)


def throughput_gbps(design: Design, T: Any, cycles: Any) -> Any:
    """With 256-QAM, at the paper's clock."""
    return T * design.U * 8 / cycles * PAPER_CLOCK_GHZ
