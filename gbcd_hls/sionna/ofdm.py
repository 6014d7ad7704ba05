"""The counterpart of the detectors in `sionna.phy.ofdm`."""

import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from sionna.phy.mimo import StreamManagement
from sionna.phy.ofdm import ResourceGrid

from gbcd_hls.detector.arrays import as_numbers, broadcasts
from gbcd_hls.detector.inputs import first_not_finite
from gbcd_hls.errors import InputError
from gbcd_hls.sionna.block import GbcdBlock
from gbcd_hls.sionna.sharing import equal_columns

_TILE_ENTRIES = 1 << 21  # of the channels that are in hand at once


class GbcdOFDMDetector(GbcdBlock):
    """GBCD on a resource grid, called as `detector(y, h_hat, err_var, no)`: a `mimo_detector` for `PUSCHReceiver`.

    As in Sionna, an element's noise is `no`, plus `err_var` summed over all streams, plus the streams that are meant
    for other receivers. Only those last need a B×B covariance.

        y        [batch, num_rx, B, num_ofdm_symbols, fft_size]
        h_hat    [batch, num_rx, B, num_tx, num_streams, num_ofdm_symbols, num_effective_subcarriers]
        err_var  broadcasts to h_hat
        no       [batch, num_rx, B], or only the first of those axes
        result   [batch, num_tx, num_streams, num_data_symbols * num_bits_per_symbol]

    The arguments after the first two are those of `GbcdDetector`.
    """

    def __init__(
        self,
        resource_grid: ResourceGrid,
        stream_management: StreamManagement,
        num_bits_per_symbol: int,
        *,
        hard_out: bool = False,
        precision: str | None = None,
        device: str | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(num_bits_per_symbol, hard_out, precision, device, settings)
        self._fft_size, self._subcarriers = resource_grid.fft_size, np.asarray(resource_grid.effective_subcarrier_ind)
        mask = as_numbers("the pilot mask", resource_grid.pilot_pattern.mask.int())
        self._grid = mask.shape  # (num_tx, num_streams, symbols, subcarriers)
        # Streams are numbered through all transmitters.
        self._is_data = mask.reshape(-1, *mask.shape[2:]) == 0
        self._data_symbols = int(self._is_data[0].sum())
        self._places = np.cumsum(self._is_data.reshape(len(self._is_data), -1), axis=1).reshape(self._is_data.shape) - 1
        self._is_desired = np.asarray(stream_management.stream_association, bool)
        if self._is_desired.shape[1:] != mask.shape[:2]:
            raise InputError(
                f"the resource grid has {mask.shape[:2]} transmitters and streams, but the stream management has "
                f"{self._is_desired.shape[1:]}"
            )

    @torch.compiler.disable
    def call(self, y: torch.Tensor, h_hat: torch.Tensor, err_var: Any, no: Any) -> torch.Tensor:
        given = {"y": as_numbers("y", y), "h_hat": as_numbers("h_hat", h_hat)}
        given |= {"err_var": as_numbers("err_var", err_var, real=True), "no": as_numbers("no", no, real=True)}
        arrays = self._broadcast(*given.values())
        llr = np.empty((len(y), len(self._is_data), self._data_symbols, self._depth), self.np_dtype)
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                for receiver, slots, band in self._tiles(*y.shape[:3]):
                    self._detect_tile(receiver, band, [array[slots, receiver] for array in arrays], llr[slots])
        except InputError as error:
            raise _bad_entry(given) or error from None
        # The first of each kind speaks for all the tiles.
        for warning in {warning.category: warning for warning in reversed(caught)}.values():
            warnings.warn(warning.message, stacklevel=1)
        return self._output(llr.reshape(len(y), *self._grid[:2], self._data_symbols * self._depth))

    def _broadcast(self, y: NDArray[Any], h: NDArray[Any], error: NDArray[Any], no: NDArray[Any]) -> list[NDArray[Any]]:
        """Views with all their axes. Only `error` keeps those of length 1 after its first two, as it will be summed."""
        if y.ndim != 5 or (y.shape[1], *y.shape[3:]) != (len(self._is_desired), self._grid[2], self._fft_size):
            wanted = f"[batch, {len(self._is_desired)}, B, {self._grid[2]}, {self._fft_size}]"
            raise InputError(f"y is {list(y.shape)}, but this grid and stream management take {wanted}")
        full = y.shape[:3] + self._grid
        error, no = error[(None,) * (len(full) - error.ndim)], no[(..., *[None] * (3 - no.ndim))]
        for name, array, shape in (("h_hat", h, full), ("err_var", error, full), ("no", no, full[:3])):
            if not broadcasts(array.shape, shape) or (name == "h_hat" and array.shape[2:5] != shape[2:5]):
                raise InputError(
                    f"{name} is {list(array.shape)}, but with y of {list(y.shape)} it must be {list(shape)}"
                )
        error = np.broadcast_to(error, full[:2] + error.shape[2:])
        return [y, np.broadcast_to(h, full), error, np.broadcast_to(no, full[:3])]

    def _tiles(self, slots: int, receivers: int, B: int) -> Iterator[tuple[int, slice, slice]]:
        """Whole slots, or a band of one. Either has all OFDM symbols, as those most often share a channel."""
        streams, symbols, subcarriers = self._is_data.shape
        width = max(_TILE_ENTRIES // (B * symbols * (streams if self._is_desired.all() else max(B, streams))), 1)
        step = max(width // subcarriers, 1)
        for receiver, slot, first in product(range(receivers), range(0, slots, step), range(0, subcarriers, width)):
            yield receiver, slice(slot, slot + step), slice(first, first + width)

    def _detect_tile(self, receiver: int, band: slice, arrays: list[NDArray[Any]], llr: NDArray[Any]) -> None:
        """The arrays are of one receiver. They become tables with a column for each (slot, symbol, subcarrier)."""
        y, h, error, no = arrays
        is_desired, is_data = self._is_desired[receiver].ravel(), self._is_data[..., band]
        B, elements = h.shape[1], (len(h), *is_data.shape[1:])
        channels = np.ascontiguousarray(np.moveaxis(h[..., band], 0, 3), self.np_cdtype).reshape(B * len(is_data), -1)
        received = np.moveaxis(y.take(self._subcarriers[band], axis=-1), 1, -1).reshape(-1, B)
        error = error if error.shape[-1] == 1 else error[..., band]
        summed = error.sum(axis=(2, 3), dtype=np.float64) * (len(is_data) // (error.shape[2] * error.shape[3]))
        noise = np.broadcast_to(np.moveaxis(no[..., None, None] + summed, 0, 1), (B, *elements))
        variances = np.ascontiguousarray(noise).reshape(B, -1)

        detector = self._detector(B, int(is_desired.sum()))
        wanted = np.flatnonzero(np.broadcast_to(is_data[is_desired].any(axis=0), elements))
        detected = np.empty((len(received), detector.design.U, self._depth), llr.dtype)
        for blocks in equal_columns([channels, variances], wanted):
            H, diagonal = channels.T[blocks[:, 0]].reshape(len(blocks), B, -1), variances.T[blocks[:, 0]]
            if is_desired.all():
                detected[blocks] = detector.detect(H, received[blocks], antenna_noise=diagonal)
            else:
                others = H[..., ~is_desired].astype(np.complex128)
                covariance = others @ others.conj().mT + diagonal[..., None] * np.eye(B)
                detected[blocks] = detector.detect(H[..., is_desired], received[blocks], covariance=covariance)
        for user, stream in enumerate(np.flatnonzero(is_desired)):
            mine = is_data[stream]
            llr[:, stream, self._places[stream, :, band][mine]] = detected[:, user].reshape(*elements, -1)[:, mine]


def _bad_entry(arrays: dict[str, NDArray[Any]]) -> InputError | None:
    """The detector names an entry by its place in a block, which the user has never seen."""
    for name, array in arrays.items():
        index = first_not_finite(np.where(array < 0, np.nan, array) if name in ("err_var", "no") else array)
        if index is not None:
            entry = f"{name}{list(index) or ''} is {array[index]}"
            return InputError(f"{entry}; every entry must be finite, and a variance not negative")
    return None
