"""Which detectors are simulated on which links."""

from dataclasses import dataclass, replace

from gbcd_hls.gbcd.config import Design
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.detectors import Catalogue, ConjugateGradient, Gbcd, LinkDetector
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.statistics import Point
from gbcd_hls.link.transmission import Link

LMMSE = "LMMSE"
OCD = "OCD"
CG_2 = "Plain CG, K = 2"
CG_6 = "Plain CG, K = 6"
SORTING_ONLY = "Sorting only"
BLOCKS_ONLY = "Blocks only"
BOX = "GBCD-BOX"
GRID_PME = "GBCD-PME, grid search"
PME = "GBCD-PME"
FLOAT_PME = "GBCD-PME, floating point"
PAIRED_PME = "GBCD-PME, paired order"
EXACT_PME = "Exact PME, grid search"

Results = dict[str, list[Point]]  # by the name of the simulation


@dataclass(frozen=True)
class Panel:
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
PANELS = {
    "nlos": Panel(MASSIVE, "nlos", 256, "5/6", (18, 19, 20, 20.5, 21, 21.5, 22, 24)),
    "los": Panel(MASSIVE, "los", 256, "3/4", (16, 17, 18, 19, 20, 21, 23)),
    "nlos16": Panel(LOADED, "nlos", 4, "1/2", (6, 8, 10, 11, 12, 14, 16, 18, 20)),
    "los16": Panel(LOADED, "los", 4, "1/2", (6, 9, 12, 15, 18, 24, 30)),
}
ESTIMATED = {"nlos": "nlos-ls", "los": "los-ls"}
_ESTIMATION_LOSS_DB = 3  # the U users' estimation errors add up to as much as the noise


def simulations(drops: int, max_errors: int | None) -> dict[str, Simulation]:
    """The four panels, of which the 128×16 ones hold the ablation too and are repeated with estimated channels."""
    planned = {}
    for name, panel in PANELS.items():
        design = panel.design
        channel = open_channel(f"umi-{panel.condition}", design.B, design.U)
        catalogue = Catalogue(design, channel, panel.qam, panel.snrs_db, condition=panel.condition)
        main = _labelled(catalogue, {LMMSE: "lmmse", BOX: "gbcd-box", PME: "gbcd-pme"})
        detectors = main | _labelled(catalogue, {OCD: "ocd"}) | {CG_6: ConjugateGradient(6)}
        if name in ESTIMATED:
            detectors |= _variants(catalogue)
        link = Link(panel.qam, panel.rate)
        planned[name] = Simulation(channel, link, detectors, panel.snrs_db, drops, max_errors)
        if name in ESTIMATED:
            snrs_db = [snr_db + _ESTIMATION_LOSS_DB for snr_db in panel.snrs_db]
            planned[ESTIMATED[name]] = Simulation(
                channel, replace(link, estimate="ls"), main, snrs_db, drops, max_errors
            )
    return planned


def _variants(catalogue: Catalogue) -> dict[str, LinkDetector]:
    design = catalogue.design
    return {
        CG_2: ConjugateGradient(2),
        SORTING_ONLY: Gbcd(replace(design, L=1)),
        BLOCKS_ONLY: Gbcd(replace(design, order="none")),
        **_labelled(catalogue, {GRID_PME: "gbcd-grid-pme", EXACT_PME: "gbcd-exact-pme"}),
        **_labelled(replace(catalogue, backend="float"), {FLOAT_PME: "gbcd-pme"}),
        **_labelled(replace(catalogue, design=replace(design, order="paired")), {PAIRED_PME: "gbcd-pme"}),
    }


def _labelled(catalogue: Catalogue, names: dict[str, str]) -> dict[str, LinkDetector]:
    return dict(zip(names, catalogue.select(list(names.values())).values(), strict=True))
