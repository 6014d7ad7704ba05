import json
import os
import signal
import warnings
from dataclasses import dataclass, replace

import pytest

from gbcd_hls.errors import InputError, RangeWarning
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import ParameterSet, ParameterTable
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.detectors import ConjugateGradient, Gbcd, Lmmse
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.transmission import Link
from gbcd_hls.link.workers import open_workers

SMALL = Simulation(
    open_channel("umi-nlos", 8, 4), Link(4, "1/2"), {"lmmse": Lmmse(), "cg": ConjugateGradient(2)}, [3, 6], drops=60
)
STOPPING = replace(SMALL, max_errors=30)


def interrupt_at(share):
    def progress(done, total):
        if done >= share * total:
            raise KeyboardInterrupt

    return progress


def test_detectors_see_the_same_bits_and_noise_in_any_company():
    twins = replace(SMALL, detectors={"a": Lmmse(), "b": Lmmse()}, snrs_db=[6]).run()
    alone = SMALL.run()[1]
    assert 0 < alone.errors < alone.blocks == 240
    assert [replace(point, detector="lmmse") for point in twins] == [alone, alone]
    assert replace(SMALL, link=Link(4, "1/2", seed=2)).run()[1] != alone


def test_a_point_stops_at_the_drop_that_brings_the_error_count():
    points = STOPPING.run()
    assert len({point.drops for point in points}) > 2
    first = points[0]
    assert first.errors >= 30 > replace(SMALL, drops=first.drops - 1).run()[0].errors
    assert first == replace(SMALL, drops=first.drops).run()[0]


def test_counts_do_not_depend_on_the_workers():
    with open_workers(3) as workers:
        assert SMALL.run(workers) == SMALL.run()
        assert STOPPING.run(workers) == STOPPING.run()


@pytest.mark.slow
def test_counts_survive_a_killed_dask_worker(local_cluster):
    simulation = replace(SMALL, drops=160, max_errors=150)
    with local_cluster(2) as cluster, cluster.get_client() as client:
        victims = list(client.run(os.getpid).values())[:1]
        before = set(client.nthreads())

        def kill_one(done, total):
            if victims and done > total / 5:
                assert done < total / 2
                os.kill(victims.pop(), signal.SIGKILL)

        with open_workers(scheduler=cluster.scheduler_address) as workers:
            points = simulation.run(workers, kill_one)
        assert len(before - set(client.nthreads())) == 1
    assert points == simulation.run()


@pytest.mark.parametrize("simulation", [SMALL, STOPPING])
def test_an_interrupted_run_resumes_where_it_was(simulation, tmp_path):
    for share in (0.3, 0.7):
        with pytest.raises(KeyboardInterrupt):
            simulation.run(progress=interrupt_at(share), resume=tmp_path / "r.json")
    shares = []
    resumed = simulation.run(progress=lambda done, total: shares.append(done / total), resume=tmp_path / "r.json")
    assert resumed == simulation.run()
    assert shares[0] > 0.7
    simulation.checkpoint(tmp_path / "r.json").remove()
    assert not list(tmp_path.iterdir())


def test_other_settings_never_take_up_a_checkpoint(tmp_path):
    def with_table(rho):
        table = ParameterTable(8, 4, 1, 2, "sinr", {(4, "nlos", 3): ParameterSet((rho,), (1,))})
        return replace(SMALL, detectors={"pme": Gbcd(Design(8, 4, 1), "pme", parameters=table)})

    simulations = [
        SMALL,
        STOPPING,
        replace(SMALL, link=Link(4, "1/2", "ls")),
        replace(SMALL, channel=open_channel("umi-nlos", 8, 4, separation=1)),
        replace(SMALL, detectors={"lmmse": Lmmse(), "cg": ConjugateGradient(3)}),
        with_table(1.0),
        with_table(1.1),
        with_table(1.1),
    ]
    assert len({simulation.checkpoint(tmp_path / "r").path for simulation in simulations}) == len(simulations) - 1


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "damaged"), ('{"version": 1, "points": []}', "damaged"), (json.dumps({"version": 2}), "Upgrade")],
)
def test_an_unreadable_checkpoint_is_refused_and_kept(tmp_path, text, message):
    path = SMALL.checkpoint(tmp_path / "r").path
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        SMALL.run(resume=tmp_path / "r")
    assert path.read_text() == text


@dataclass(frozen=True)
class Clipping:
    def build(self, qam):
        def detect(reception, snr_db):
            warnings.warn("y clips", RangeWarning, stacklevel=1)
            return Lmmse().build(qam)(reception, snr_db)

        return detect


def test_a_detector_s_warning_is_given_once():
    with pytest.warns(RangeWarning, match="narrow: in drop 0 at 3 dB, y clips") as caught:
        replace(SMALL, detectors={"narrow": Clipping()}, drops=20).run()
    assert len(caught) == 1
