"""Working out which axis of a file's arrays is which.

A form spells an array's axes with a letter each, as in "NBU". A layout is the combinations of forms that one community
uses, the full one first. Axes that a form leaves out have length 1.
"""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.io.array_formats import ArrayFile
from gbcd_hls.limits import MAX_ANTENNAS, MAX_USERS

Forms = Mapping[str, str]
"""The form of each array, by its name."""


@dataclass(frozen=True)
class Reading:
    """One way to read a file: the form of each array, and the length of each axis."""

    forms: Forms
    sizes: Mapping[str, int]

    @property
    def flag(self) -> str:
        return "--axes " + ",".join(f"{name}={form}" for name, form in self.forms.items())

    def __str__(self) -> str:
        return ", ".join(f"{axis} = {size}" for axis, size in self.sizes.items())

    def essence(self) -> tuple[str, ...]:
        """Readings that differ only in axes of length 1 give the same arrays."""
        return tuple("".join(axis for axis in form if self.sizes[axis] > 1) for form in self.forms.values())


def arrange(array: NDArray[Any], form: str, wanted: str) -> NDArray[Any]:
    """A view of an array in `form`, with the axes in the order `wanted`."""
    form += "".join(axis for axis in wanted if axis not in form)
    padded = array[(..., *[None] * (len(form) - array.ndim))]
    return padded.transpose([form.index(axis) for axis in wanted])


@dataclass(frozen=True)
class Layouts:
    """The layouts of one kind of file. The first of `python` is what the reader returns."""

    python: Sequence[Forms]
    matlab: Sequence[Forms]
    legend: str

    def read(self, file: ArrayFile, axes: str | None, known: Mapping[str, int | None]) -> Reading:
        """The one reading that fits the shapes, the `--axes` flag and the `known` lengths.

        A file's own layout wins whenever it fits. Another is taken only if it alone fits, and with a warning.
        """
        own, other = (self.matlab, self.python) if file.origin == "matlab" else (self.python, self.matlab)
        foreign = list(other)
        if file.origin == "hdf5":  # MATLAB's h5write and Julia store their axes in reverse
            foreign += [{name: form[::-1] for name, form in forms.items()} for forms in self.matlab]
        if len(own[0]) == 1:  # with no second array to agree with, a short form would fit almost anything
            foreign = [forms for forms in foreign if len(forms["H"]) == len(own[0]["H"]) == file.arrays["H"].ndim]
        expected = own if axes is None else self._parse(axes, own)
        readings = self._fitting(file, expected, known)
        if not readings and axes is None:
            readings = self._fitting(file, foreign, known)
            if len(readings) == 1:
                message = f"{file.path} does not fit {_spell(own[0], file)}, so it is read with {readings[0]}"
                warnings.warn(f"{message}. To confirm that, pass {readings[0].flag}", stacklevel=3)
        if len(readings) == 1:
            return readings[0]
        found = " and ".join(f"{name} is {file.shape(name)}" for name in own[0])
        if readings:
            choices = "; or ".join(f"{reading.flag} for {reading}" for reading in readings)
            raise InputError(f"{file.path}: {found}, which fits more than one layout. Pass {choices}")
        given = "".join(f", and with {axis} = {size} as given" for axis, size in known.items() if size is not None)
        example = Reading(other[0], {}).flag
        raise InputError(
            f"{file.path}: {found}, but expected {_spell(expected[0], file)} ({self.legend}), with U ≤ {MAX_USERS} and "
            f"U ≤ B ≤ {MAX_ANTENNAS}{given}. If the axes are in another order, name them, as in {example}"
        )

    def _fitting(self, file: ArrayFile, layout: Sequence[Forms], known: Mapping[str, int | None]) -> list[Reading]:
        readings: dict[tuple[str, ...], Reading] = {}
        for forms in layout:
            sizes = self._measure(file, forms)
            within_limits = sizes and sizes["U"] <= min(MAX_USERS, sizes["B"]) and sizes["B"] <= MAX_ANTENNAS
            if within_limits and all(size in (None, sizes[axis]) for axis, size in known.items()):
                reading = Reading(forms, sizes)
                readings.setdefault(reading.essence(), reading)
        return list(readings.values())

    def _measure(self, file: ArrayFile, forms: Forms) -> dict[str, int]:
        """The length of each axis, or nothing if the arrays disagree."""
        sizes: dict[str, int] = {}
        for name, form in forms.items():
            if len(form) != file.arrays[name].ndim:
                return {}
            lengths = dict(zip(form, file.arrays[name].shape, strict=True))
            for axis in self.python[0][name]:
                if sizes.setdefault(axis, lengths.get(axis, 1)) != lengths.get(axis, 1):
                    return {}
        return sizes

    def _parse(self, axes: str, own: Sequence[Forms]) -> Sequence[Forms]:
        if (keyword := axes.strip().lower()) in ("python", "matlab"):
            return self.python if keyword == "python" else self.matlab
        full = self.python[0]
        spelling = {name.upper(): name for name in full}
        layout, named = list(own), set()
        for entry in re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", axes.strip().upper())):
            key, _, form = entry.rpartition("=")
            name = spelling.get(key or "H", "")
            if name in named or not form or len(set(form) & set(full.get(name, ""))) != len(form):
                raise InputError(
                    f"cannot understand --axes '{axes}'. Give python, matlab, or each array's axes in the file's "
                    f"order, as in {Reading(full, {}).flag} ({self.legend})"
                )
            named.add(name)
            # Trailing axes of length 1 may be missing from the file.
            layout = [{**forms, name: form[:rank]} for forms in layout for rank in range(len(form), 0, -1)]
        return layout


def _spell(forms: Forms, file: ArrayFile) -> str:
    shapes = ("×".join(form) if file.origin == "matlab" else f"({', '.join(form)})" for form in forms.values())
    return " and ".join(f"{name} {shape}" for name, shape in zip(forms, shapes, strict=True))


def _pairs(*pairs: str) -> list[Forms]:
    return [dict(zip(("H", "y"), pair.split(), strict=True)) for pair in pairs]


CAPTURE = Layouts(
    python=_pairs("NBU NTB", "NBU NB", "NBU TB", "NBU B", "BU NTB", "BU TB", "BU B", "NB NTB", "B TB", "B B"),
    matlab=_pairs("BUN BTN", "BUN BN", "BUN BT", "BU BTN", "BU BT", "BU B"),
    legend="N blocks, T vectors, B antennas, U users",
)
CHANNELS = Layouts(
    python=[{"H": form} for form in ("DSBU", "DBU", "SBU", "DSB", "BU")],
    matlab=[{"H": form} for form in ("BUSD", "BUS", "BU")],
    legend="D drops, S subbands, B antennas, U users",
)
