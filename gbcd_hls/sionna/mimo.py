"""The counterpart of the detectors in `sionna.phy.mimo`."""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray

from gbcd_hls.detector.arrays import as_numbers
from gbcd_hls.errors import InputError
from gbcd_hls.sionna.block import GbcdBlock


class GbcdDetector(GbcdBlock):
    """GBCD for y = H x + n with E[n nᴴ] = S, called as `detector(y, h, s)`.

    y is [..., B], h [..., B, U] and s [..., B, B], and their leading axes broadcast. The result is [..., U,
    num_bits_per_symbol]: the LLRs of `gbcd_hls.Detector` bit for bit, without gradients.

    >>> h = torch.tensor([[1, 0.5], [0.5j, 1], [1, -1], [0, 1j]])
    >>> x = torch.tensor([1 - 1j, -1 - 1j]) / 2**0.5
    >>> GbcdDetector(2, hard_out=True, backend="numpy")(h @ x, h, 0.1 * torch.eye(4))
    tensor([[0., 1.],
            [1., 1.]])

    Args:
        num_bits_per_symbol: 2, 4, 6 or 8, of QAM.
        hard_out: whether to return bits instead of LLRs.
        precision, device: of the tensors, as everywhere in Sionna. The detection itself runs on the CPU.
        settings: any argument of `Design` or of `Detector.from_design`, such as `init="lmmse"`, but B, U and qam.
    """

    def __init__(
        self,
        num_bits_per_symbol: int,
        *,
        hard_out: bool = False,
        precision: str | None = None,
        device: str | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(num_bits_per_symbol, hard_out, precision, device, settings)

    @torch.compiler.disable
    def call(self, y: torch.Tensor, h: torch.Tensor, s: torch.Tensor) -> torch.Tensor:
        try:
            B, U = h.shape[-2:]
            batch = np.broadcast_shapes(y.shape[:-1], h.shape[:-2], s.shape[:-2])
            if y.shape[-1:] != (B,) or s.shape[-2:] != (B, B):
                raise ValueError
        except ValueError:
            shapes = f"y is {list(y.shape)}, h {list(h.shape)} and s {list(s.shape)}"
            raise InputError(f"{shapes}, but they must broadcast to [..., B], [..., B, U] and [..., B, B]") from None
        vectors = np.broadcast_to(as_numbers("y", y), (*batch, B))
        H, S = (_shared(as_numbers(name, matrices), len(batch)) for name, matrices in (("h", h), ("s", s)))
        return self._output(self._detector(B, U).detect(H, vectors, covariance=S))


def _shared(matrices: NDArray[Any], rank: int) -> NDArray[Any]:
    """With `rank` batch axes, of length 1 where the tensor was only expanded. Those vectors then form one block."""
    matrices = matrices[(None,) * (rank + 2 - matrices.ndim)]
    return matrices[tuple(slice(None if stride else 1) for stride in matrices.strides[:rank])]
