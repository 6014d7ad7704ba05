"""Training a table: which scenarios are left, in which order, and keeping what is finished."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gbcd_hls.errors import InputError, ToolError
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import MAX_SNR_DB, ParameterTable, Scenario, load_table
from gbcd_hls.gbcd.table_file import FILE_KIND
from gbcd_hls.io.outputs import check_file, write_file
from gbcd_hls.limits import check_choice, check_integer
from gbcd_hls.link.channels import Channel
from gbcd_hls.train import training_data
from gbcd_hls.train.training_data import BATCH_SIZE

if TYPE_CHECKING:
    from gbcd_hls.train.unfolding import Fit, Unfolded

LOSSES = ("codeword", "paper")
MAX_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Recipe:
    """How to train. The training set and the validation set each have `samples`; the default is the paper's."""

    loss: str = "codeword"
    samples: int = 10_000
    epochs: int = 100  # at most; early stopping comes first
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("loss", self.loss, LOSSES)
        check_integer("epochs", self.epochs, 1)
        check_integer("seed", self.seed, 0)
        if check_integer("samples", self.samples, BATCH_SIZE, MAX_SAMPLES) % BATCH_SIZE:
            raise InputError(f"samples must be a multiple of the batch size, {BATCH_SIZE}, not {self.samples}")


class Training:
    """The training of one condition's sets into the table at `path`, which may hold other sets already.

    Sets that are there are not trained again, so an interrupted run resumes and ends with the same table.
    `retrain` instead discards the condition's sets, once the first new one is ready.
    """

    def __init__(
        self, path: Path, design: Design, channel: Channel, condition: str, recipe: Recipe, retrain: bool = False
    ) -> None:
        self._path, self._design, self._channel = path, design, channel
        self._condition, self._recipe, self._discarding = condition, recipe, retrain
        self._record: dict[str, Any] = {"channel": channel.settings(), **asdict(recipe)}
        check_file(path, FILE_KIND)
        stored = self._stored()
        self._sets = {key: entry for key, entry in stored.sets.items() if key.condition == condition and not retrain}
        if self._sets and stored.training.get(condition) != self._record:
            raise InputError(
                f"the {condition} sets in {path} were trained on other channels or with other settings. "
                "Choose another --out, or replace them with --retrain"
            )

    def remaining(self, qams: Iterable[int], snrs_db: Iterable[float]) -> list[Scenario]:
        """The scenarios that have no set yet, in the order of their training."""
        snrs_db, qams = sorted(set(snrs_db)), sorted(set(qams))
        if not snrs_db or not qams:
            raise InputError("there is nothing to train. Give at least one modulation and one SNR")
        for snr_db in snrs_db:
            if not 0 <= snr_db <= MAX_SNR_DB or snr_db != math.floor(snr_db):
                raise InputError(
                    f"sets are trained at whole SNRs from 0 to {MAX_SNR_DB} dB, not {snr_db:g}. "
                    "The detector takes the nearest set, and BOX below 0 dB"
                )
        wanted = [Scenario(qam, self._condition, int(snr_db)).checked() for snr_db in snrs_db for qam in qams]
        return [scenario for scenario in wanted if scenario not in self._sets]

    def run(self, scenarios: list[Scenario]) -> Iterator[tuple[Scenario, "Fit"]]:
        """Train each scenario in turn. It is in the file by the time that it is yielded."""
        if not scenarios:
            return
        design, recipe = self._design, self._recipe
        networks = {
            qam: _unfold(design.K, design.order, qam, recipe.loss) for qam in {scenario.qam for scenario in scenarios}
        }
        samples = training_data.draw_samples(self._channel, recipe.samples, recipe.seed)
        prepared_snr_db, channels = None, []
        for scenario in scenarios:
            qam, _, snr_db = scenario
            if snr_db != prepared_snr_db:
                prepared_snr_db, channels = snr_db, [training_data.preprocess(part, design, snr_db) for part in samples]
            training, validation = (
                training_data.transmit(part, channel, qam, snr_db)
                for part, channel in zip(samples, channels, strict=True)
            )
            below = [key for key in self._sets if key.qam == qam and key.snr_db < snr_db]
            starts = [self._sets[max(below)]] if below else []
            fit = networks[qam].fit(training, validation, starts, recipe.epochs, recipe.seed)
            self._sets[scenario] = fit.parameters
            # A pipe cannot be rewritten, so it gets only the finished table.
            if scenario == scenarios[-1] or self._path.is_file() or not self._path.exists():
                self._save()
            yield scenario, fit

    def _stored(self) -> ParameterTable:
        design = self._design
        if not self._path.is_file() or self._path.stat().st_size == 0:
            return ParameterTable.for_design(design, {})
        table = load_table(self._path)
        if not table.fits(design):
            raise InputError(
                f"{self._path} holds the sets of another detector: {table.B}×{table.U} with K = {table.K}, "
                f"L = {table.L}, order {table.order} and init {table.init}. Choose another --out"
            )
        return table

    def _save(self) -> None:
        """Read the file again first: another process may be adding the other condition, or other modulations."""
        stored = self._stored()
        outdated = self._discarding or stored.training.get(self._condition) != self._record
        kept = {key: entry for key, entry in stored.sets.items() if key.condition != self._condition or not outdated}
        self._discarding = False
        training = {**stored.training, self._condition: self._record}
        write_file(self._path, FILE_KIND, replace(stored, sets=kept | self._sets, training=training).to_yaml())


@cache
def _unfold(K: int, order: str, qam: int, loss: str) -> "Unfolded":
    """Tables for as many users share one compilation."""
    try:
        from gbcd_hls.train.unfolding import Unfolded
    except ImportError as error:
        raise ToolError(
            f"training needs JAX and optax ({error}). Install the extra `train`: pip install 'gbcd-hls[train]'"
        ) from error
    return Unfolded(K, order, qam, loss)
