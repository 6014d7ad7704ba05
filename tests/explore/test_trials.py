from dataclasses import replace

import numpy as np
import pytest

from gbcd_hls.explore.estimate import information_deficits
from gbcd_hls.explore.trials import Bench, Drops, Trial
from gbcd_hls.gbcd.config import Design
from gbcd_hls.gbcd.parameters import ParameterSet, ParameterTable, Scenario
from gbcd_hls.link.channels import open_channel
from gbcd_hls.link.detectors import Gbcd
from gbcd_hls.link.simulation import Simulation
from gbcd_hls.link.transmission import Link, Transmission
from gbcd_hls.link.workers import Workers, open_workers

DESIGN = Design(4, 2, K=1, L=1, order="none")
BENCH = Bench(open_channel("rayleigh", 4, 2), Link(16, "1/2"), "nlos", None, Workers())


def deficits(bench=BENCH, design=DESIGN, backend="float", drops=3, fresh=False):
    return bench.run([Trial(design, backend, 9.0)], information_deficits, range(drops), lambda *_: None, fresh)


def test_errors_are_those_that_bler_counts():
    trials = [Trial(DESIGN, "float", snr_db) for snr_db in (8.0, 12.0)]
    errors = BENCH.run(trials, Transmission.block_errors, range(20), lambda *_: None).sum(axis=1)
    points = Simulation(BENCH.channel, BENCH.link, {"gbcd": Gbcd(DESIGN, backend="float")}, [8, 12], 20).run()
    assert errors.tolist() == [point.errors for point in points]
    assert errors[0] > errors[1]


def test_fresh_drops_share_nothing_with_the_search(tmp_path):
    assert not np.isin(deficits(fresh=True), deficits()).any()
    np.savez(tmp_path / "H.npz", H=[BENCH.channel.drop(index, 1) for index in range(41)])
    file = open_channel(tmp_path / "H.npz")
    searched, fresh = ({Drops(file, fresh).channel_index(n) for n in range(100)} for fresh in (False, True))
    assert (searched, fresh) == (set(range(20)), set(range(20, 41)))
    (repeated,) = deficits(replace(BENCH, channel=file), drops=21)
    assert np.allclose(repeated[:3], deficits()[0], rtol=1e-3)
    assert not np.allclose(repeated[20], repeated[0], rtol=1e-3)  # the same channel, with new noise


def test_a_table_serves_only_the_structure_that_it_was_trained_for():
    table = ParameterTable(4, 2, 1, 1, "none", {Scenario(16, "nlos", 9): ParameterSet((1.0,), (1.0,), 30.0)})
    trained, other = replace(BENCH, table=table), replace(DESIGN, K=2)
    assert not np.allclose(deficits(trained), deficits(), rtol=0.01)
    assert np.array_equal(deficits(trained, other), deficits(design=other))


def test_simd_gives_what_numpy_does():
    shown = []
    BENCH.build([DESIGN], "simd", lambda *progress: shown.append(progress))
    assert shown == [(1, 1)]
    assert np.array_equal(deficits(backend="simd"), deficits(backend="numpy"))


@pytest.mark.parametrize("kind", ["processes", "cluster"])
def test_any_workers_give_the_same_figures(kind, local_cluster):
    def on(**options):
        with open_workers(**options) as workers:
            return deficits(replace(BENCH, workers=workers), drops=40)

    if kind == "cluster":
        with local_cluster(1) as cluster:
            found = on(scheduler=cluster.scheduler_address)
    else:
        found = on(count=2)
    assert np.array_equal(found, deficits(drops=40))
