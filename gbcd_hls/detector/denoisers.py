"""Which denoiser, with which parameters, each block gets."""

import os
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.blocks import Mode
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import (
    CONDITIONS,
    MAX_SNR_DB,
    ParameterSet,
    ParameterTable,
    load_table,
    missing_parameters,
    shipped_table,
)
from gbcd_hls.limits import check_choice

DENOISERS = ("auto", "box", "pme")
Parameters = ParameterSet | ParameterTable | str | os.PathLike[str] | None


class ModeChooser:
    def __init__(self, design: Design, qam: int, denoiser: str, condition: str, parameters: Parameters) -> None:
        check_choice("denoiser", denoiser, DENOISERS)
        check_choice("condition", condition, CONDITIONS)
        self._qam, self._condition = qam, condition
        self._source: ParameterSet | ParameterTable | None = None
        if isinstance(parameters, ParameterSet):
            if denoiser == "box":
                raise InputError("the BOX denoiser takes no rho or beta; leave them out, or ask for the PME")
            parameters.check_iterations(design.K)
            self._source = parameters
        elif denoiser != "box":
            table = open_table(design, parameters)
            if table and table.covers(qam, condition):
                self._source = table
            elif denoiser == "pme":
                raise missing_parameters(design, qam, condition)
            elif parameters is not None:
                message = f"the parameter table has no set for {qam}-QAM and condition {condition}, so BOX is used"
                warnings.warn(message, stacklevel=4)

    @property
    def denoiser(self) -> str:
        return "box" if self._source is None else "pme"

    def choose(self, snr_db: NDArray[np.float64]) -> tuple[list[Mode], NDArray[np.int64]]:
        """The different modes, and each block's index among them."""
        if not isinstance(self._source, ParameterTable):
            return [Mode(self._qam, self._source)], np.zeros(len(snr_db), np.int64)
        whole = np.where(snr_db < 0, -1, np.floor(np.minimum(snr_db, MAX_SNR_DB) + 0.5))
        levels, index = np.unique(whole, return_inverse=True)
        return [Mode(self._qam, self._source.select(self._qam, self._condition, snr)) for snr in levels], index


def open_table(design: Design, parameters: Parameters) -> ParameterTable | None:
    """The user's table, which must fit the design, or else the shipped one, if there is one."""
    if parameters is None:
        return shipped_table(design)
    table = load_table(Path(parameters)) if isinstance(parameters, str | os.PathLike) else parameters
    if not isinstance(table, ParameterTable):
        raise InputError(f"parameters must be a ParameterSet, a ParameterTable or a table's path, not {parameters!r}")
    table.check_fits(design)
    return table
