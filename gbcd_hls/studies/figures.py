"""The studies' figures, as PNG files."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gbcd_hls import schedule
from gbcd_hls.gbcd.description import describe
from gbcd_hls.link import plots
from gbcd_hls.link.statistics import Point
from gbcd_hls.studies import chips, costs
from gbcd_hls.studies import experiments as ex

_STYLES: dict[str, dict[str, Any]] = {
    ex.LMMSE: {"color": plots.BLACK, "marker": "o"},
    ex.OCD: {"color": plots.ORANGE, "marker": "s"},
    ex.PCG_2: {"color": plots.GREY, "marker": "x", "linestyle": ":"},
    ex.PCG_6: {"color": plots.GREY, "marker": "x"},
    ex.LAMA: {"color": plots.SKY, "marker": "v"},
    ex.EP: {"color": plots.BLACK, "marker": "*", "linestyle": ":"},
    ex.STARTED_PME: {"color": plots.GREEN, "marker": "D"},
    ex.BLOCKS_ONLY: {"color": plots.GREY, "marker": "P"},
    ex.SORTING_ONLY: {"color": plots.SKY, "marker": "v"},
    ex.BOX: {"color": plots.BLUE, "marker": "^"},
    ex.GRID_PME: {"color": plots.PURPLE, "marker": "X"},
    ex.PME: {"color": plots.RED, "marker": "D"},
    ex.FLOAT_PME: {"color": plots.RED, "marker": "+", "linestyle": ":", "markersize": 7},
    ex.PAIRED_PME: {"color": plots.PURPLE, "marker": "D", "linestyle": "--", "markerfacecolor": "white"},
    ex.EXACT_PME: {"color": plots.GREEN, "marker": "*", "linestyle": "--"},
}
_MAIN_CURVES = (ex.OCD, ex.PCG_6, ex.LAMA, ex.LMMSE, ex.BOX, ex.PME, ex.FLOAT_PME, ex.PAIRED_PME, ex.STARTED_PME)
_PANEL_CURVES = (ex.PME, ex.PCG_6, ex.LAMA, ex.LMMSE, ex.STARTED_PME, ex.EP)
_ABLATION_CURVES = (ex.OCD, ex.BLOCKS_ONLY, ex.SORTING_ONLY, ex.BOX, ex.GRID_PME, ex.EXACT_PME, ex.PME)
_ESTIMATE_CURVES = (ex.LMMSE, ex.BOX, ex.PME)
_T = np.arange(1, 61)
_T_LABEL = "Vectors in a coherence block, T"


def _only(points: list[Point], labels: tuple[str, ...]) -> list[Point]:
    return [point for label in labels for point in points if point.detector == label]


def _side_by_side(results: ex.Results, names: tuple[str, str], labels: tuple[str, ...]) -> bytes:
    figure, panels = plots.new_figure(2)
    for axes, name in zip(panels, names, strict=True):
        plots.draw_bler(axes, _only(results[name], labels), ex.SETUPS[name].title, _STYLES)
    return plots.to_png(figure)


def _on_a_panel(results: ex.Results) -> bytes:
    figure, (axes,) = plots.new_figure()
    title = f"Antenna panel, {ex.PANEL_LINK.qam}-QAM, R = {ex.PANEL_LINK.rate}, K = {ex.MASSIVE.K}"
    plots.draw_bler(axes, _only(results["panel"], _PANEL_CURVES), title, _STYLES)
    axes.legend(fontsize=8, loc="center right", bbox_to_anchor=(1, 0.64))
    return plots.to_png(figure)


def _estimates(results: ex.Results) -> bytes:
    dashed = {"linestyle": "--", "markerfacecolor": "white"}
    styles = _STYLES | {f"{label}, LS estimates": _STYLES[label] | dashed for label in _ESTIMATE_CURVES}
    figure, panels = plots.new_figure(2)
    for axes, (name, estimated) in zip(panels, ex.ESTIMATED.items(), strict=True):
        relabelled = [replace(point, detector=f"{point.detector}, LS estimates") for point in results[estimated]]
        plots.draw_bler(axes, _only(results[name], _ESTIMATE_CURVES) + relabelled, ex.SETUPS[name].title, styles)
    return plots.to_png(figure)


def _multiplications(_: ex.Results) -> bytes:
    figure, (axes,) = plots.new_figure()
    for label, cost, colour, line in (
        ("OCD", costs.ocd_multiplications(ex.MASSIVE), plots.ORANGE, "-"),
        ("GBCD, L = 2", costs.gbcd_multiplications(ex.MASSIVE), plots.RED, "-"),
        ("GBCD, L = 1", costs.gbcd_multiplications(replace(ex.MASSIVE, L=1)), plots.BLUE, "--"),
        ("Implicit LMMSE", costs.lmmse_multiplications(ex.MASSIVE), plots.BLACK, "-"),
    ):
        axes.plot(_T, cost.block(_T) / 1e6, line, color=colour, label=label)
    _label(axes, "Real multiplications (millions)", "128×16, K = 3", "upper left")
    return plots.to_png(figure)


def _throughput(_: ex.Results) -> bytes:
    figure, (axes,) = plots.new_figure()
    plan = schedule.plan(describe(ex.MASSIVE))
    for label, cycles, colour, line in (
        ("The default schedule's cycle model", np.vectorize(plan.block_cycles), plots.RED, "-"),
        ("The paper: 16 T + 144 cycles", costs.PAPER_CYCLES.block, plots.BLACK, "--"),
    ):
        axes.plot(_T, costs.throughput_gbps(ex.MASSIVE, _T, cycles(_T)), line, color=colour, label=label)
    title = "128×16, K = 3, 256-QAM, both at the ASIC's 887 MHz"
    _label(axes, "Throughput (Gb/s)", title, "lower right")
    return plots.to_png(figure)


def _power(_: ex.Results) -> bytes:
    figure, panels = plots.new_figure(2)
    curves = {"Power (mW)": chips.power_mw, "Energy a bit (pJ)": chips.energy_pj_per_bit}
    for axes, (label, model) in zip(panels, curves.items(), strict=True):
        axes.plot(_T, model(_T), color=plots.BLACK, label="The paper's model")
        axes.axhline(model(10**9), color=plots.GREY, linestyle=":", label="Long blocks")
        _label(axes, label, "The paper's chip, 256-QAM, 887 MHz, 0.8 V", "center right")
    return plots.to_png(figure)


def _label(axes: Any, ylabel: str, title: str, legend: str) -> None:
    axes.set(xlabel=_T_LABEL, ylabel=ylabel, xlim=(0, _T[-1]), ylim=(0, None))
    axes.set_title(title, fontsize=10)
    axes.legend(fontsize=8, loc=legend)


FIGURES: dict[str, Callable[[ex.Results], bytes]] = {
    "bler-128x16": partial(_side_by_side, names=("nlos", "los"), labels=_MAIN_CURVES),
    "bler-16x16": partial(_side_by_side, names=("nlos16", "los16"), labels=_MAIN_CURVES),
    "panel": _on_a_panel,
    "ablation": partial(_side_by_side, names=("nlos", "los"), labels=_ABLATION_CURVES),
    "estimates": _estimates,
    "multiplications": _multiplications,
    "throughput": _throughput,
    "power": _power,
}
