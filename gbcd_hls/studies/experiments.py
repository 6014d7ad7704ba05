"""Which detectors are simulated on which links."""

from dataclasses import dataclass, replace

from gbcd_hls.gbcd.config import Design
from gbcd_hls.link.channels import Channel, open_channel
from gbcd_hls.link.detectors import Catalogue, Gbcd, LinkDetector, PreconditionedConjugateGradient
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.statistics import Point
from gbcd_hls.link.transmission import Link

LMMSE = "LMMSE"
OCD = "OCD"
PCG_2 = "Preconditioned CG, K = 2"
PCG_6 = "Preconditioned CG, K = 6"
LAMA = "LAMA"
EP = "EP"
SORTING_ONLY = "Sorting only"
BLOCKS_ONLY = "Blocks only"
BOX = "GBCD-BOX"
GRID_PME = "GBCD-PME, grid search"
PME = "GBCD-PME"
FLOAT_PME = "GBCD-PME, floating point"
PAIRED_PME = "GBCD-PME, paired order"
STARTED_PME = "GBCD-PME, LMMSE start"
EXACT_PME = "Exact PME, grid search"

Results = dict[str, list[Point]]  # by the name of the simulation


@dataclass(frozen=True)
class Setup:
    design: Design
    condition: str
    qam: int
    rate: str
    snrs_db: tuple[float, ...]

    @property
    def title(self) -> str:
        modulation = "QPSK" if self.qam == 4 else f"{self.qam}-QAM"
        condition = "LoS" if self.condition == "los" else "non-LoS"
        return f"{self.design.B}×{self.design.U}, {condition}, {modulation}, R = {self.rate}, K = {self.design.K}"


MASSIVE, LOADED = Design(), Design(B=16, U=16, K=6)
SETUPS = {
    "nlos": Setup(MASSIVE, "nlos", 256, "5/6", (18, 19, 20, 20.5, 21, 21.5, 22, 24)),
    "los": Setup(MASSIVE, "los", 256, "3/4", (16, 17, 18, 19, 20, 21, 23)),
    "nlos16": Setup(LOADED, "nlos", 4, "1/2", (6, 8, 10, 11, 12, 14, 16, 18, 20)),
    "los16": Setup(LOADED, "los", 4, "1/2", (6, 9, 12, 15, 18, 24, 30)),
}
ESTIMATED = {"nlos": "nlos-ls", "los": "los-ls"}
PANEL_LINK, PANEL_SNRS_DB = Link(64, "3/4"), (14, 15, 16, 17, 18, 20, 22)
_ESTIMATION_LOSS_DB = 3  # the U users' estimation errors add up to as much as the noise


def simulations(drops: int, max_errors: int | None, panel: Channel) -> dict[str, Simulation]:
    """The paper's four links, and ours on `panel`. Those at 128×16 hold the ablation and repeat with estimates."""
    planned = {}
    for name, setup in SETUPS.items():
        design = setup.design
        channel = open_channel(f"umi-{setup.condition}", design.B, design.U)
        catalogue = Catalogue(design, channel, setup.qam, setup.snrs_db, condition=setup.condition)
        main = _labelled(catalogue, {LMMSE: "lmmse", BOX: "gbcd-box", PME: "gbcd-pme"})
        detectors = main | _rivals(catalogue) | _labelled(catalogue, {OCD: "ocd"})
        if name in ESTIMATED:
            detectors |= _variants(catalogue)
        link = Link(setup.qam, setup.rate)
        planned[name] = Simulation(channel, link, detectors, setup.snrs_db, drops, max_errors)
        if name in ESTIMATED:
            snrs_db = [snr_db + _ESTIMATION_LOSS_DB for snr_db in setup.snrs_db]
            planned[ESTIMATED[name]] = Simulation(
                channel, replace(link, estimate="ls"), main, snrs_db, drops, max_errors
            )
    return planned | {"panel": _on_a_panel(panel, drops, max_errors)}


def _on_a_panel(channel: Channel, drops: int, max_errors: int | None) -> Simulation:
    catalogue = Catalogue(Design(channel.B, channel.U), channel, PANEL_LINK.qam, PANEL_SNRS_DB)
    detectors = _labelled(catalogue, {LMMSE: "lmmse", PME: "gbcd-pme", LAMA: "lama", EP: "ep"}) | _rivals(catalogue)
    return Simulation(channel, PANEL_LINK, detectors, PANEL_SNRS_DB, min(drops, channel.drops or drops), max_errors)


def _rivals(catalogue: Catalogue) -> dict[str, LinkDetector]:
    started = replace(catalogue, design=replace(catalogue.design, init="lmmse"))
    return _labelled(started, {STARTED_PME: "gbcd-pme"}) | {PCG_6: PreconditionedConjugateGradient(6)}


def _variants(catalogue: Catalogue) -> dict[str, LinkDetector]:
    design = catalogue.design
    return {
        PCG_2: PreconditionedConjugateGradient(2),
        SORTING_ONLY: Gbcd(replace(design, L=1)),
        BLOCKS_ONLY: Gbcd(replace(design, order="none")),
        **_labelled(catalogue, {LAMA: "lama", GRID_PME: "gbcd-grid-pme", EXACT_PME: "gbcd-exact-pme"}),
        **_labelled(replace(catalogue, backend="float"), {FLOAT_PME: "gbcd-pme"}),
        **_labelled(replace(catalogue, design=replace(design, order="paired")), {PAIRED_PME: "gbcd-pme"}),
    }


def _labelled(catalogue: Catalogue, names: dict[str, str]) -> dict[str, LinkDetector]:
    return dict(zip(names, catalogue.select(list(names.values())).values(), strict=True))
