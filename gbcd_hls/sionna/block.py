"""What both detectors share: their settings, a `Detector` for each size, and the way back to tensors."""

from dataclasses import fields, replace
from typing import Any

import torch
from numpy.typing import NDArray
from sionna.phy import Block

from gbcd_hls.detector.denoisers import DENOISERS
from gbcd_hls.detector.detector import BACKENDS, Detector
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import CONDITIONS
from gbcd_hls.io.yamlfile import suggest
from gbcd_hls.limits import QAM_ORDERS, bits_per_symbol, check_choice

_OF_THE_DESIGN = tuple(entry.name for entry in fields(Design) if entry.name not in ("B", "U"))
_OF_THE_DETECTOR = ("denoiser", "backend", "threads", "condition", "parameters", "core")
_CHOICES = {"denoiser": DENOISERS, "backend": BACKENDS, "condition": CONDITIONS}


class GbcdBlock(Block):
    def __init__(
        self, num_bits_per_symbol: int, hard_out: bool, precision: Any, device: str | None, settings: dict[str, Any]
    ) -> None:
        super().__init__(precision=precision, device=device)
        if num_bits_per_symbol not in map(bits_per_symbol, QAM_ORDERS):
            raise InputError(f"num_bits_per_symbol must be 2, 4, 6 or 8, not {num_bits_per_symbol!r}")
        for name, value in settings.items():
            if name not in (valid := _OF_THE_DESIGN + _OF_THE_DETECTOR):
                raise InputError(f"there is no setting '{name}'.{suggest(name, valid)} There are {', '.join(valid)}")
            if name in _CHOICES:
                check_choice(name, value, _CHOICES[name])
        self._depth, self._hard_out = int(num_bits_per_symbol), hard_out
        self._design = Design(**{name: value for name, value in settings.items() if name in _OF_THE_DESIGN})
        self._options = {name: value for name, value in settings.items() if name in _OF_THE_DETECTOR}
        self._detectors: dict[tuple[int, int], Detector] = {}

    def _detector(self, B: int, U: int) -> Detector:
        if (B, U) not in self._detectors:
            design = replace(self._design, B=B, U=U)
            self._detectors[B, U] = Detector.from_design(design, qam=1 << self._depth, **self._options)
        return self._detectors[B, U]

    def _output(self, llr: NDArray[Any]) -> torch.Tensor:
        return torch.from_numpy(llr > 0 if self._hard_out else llr).to(self.device, self.dtype).contiguous()
