import math
from dataclasses import replace

import numpy as np
import pytest

from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.parameters import ParameterSet, ParameterTable, Scenario, load_table


def table_at(*snrs):
    """Each set's alpha_scale is its SNR plus one."""
    sets = {Scenario(16, "los", snr): ParameterSet((0.5, 2), (0.9, 1), snr + 1) for snr in snrs}
    return ParameterTable(32, 4, 2, 2, "sinr", sets, {"los": {"channel": {"name": "größe: #1.mat"}}})


def test_a_set_takes_arrays_and_is_hashable():
    from_arrays = ParameterSet(np.array([0.5, 2], np.float32), [1, np.float64(1.5)], np.array(3))
    assert {from_arrays} == {ParameterSet((0.5, 2.0), (1.0, 1.5), 3.0)}


@pytest.mark.parametrize(
    ("rho", "beta", "alpha_scale", "message"),
    [
        ((1, 9), (1, 1), 1, "rho of iteration 2 must be from 0.05 to 8, not 9"),
        ((1,), (0,), 1, "beta of iteration 1"),
        ((math.nan,), (1,), 1, "rho of iteration 1"),
        ((1,), (1,), math.inf, "alpha_scale must be from 0.1 to 60"),
        ((1,), (1,), "1", "alpha_scale must be a number"),
        ((1,), (1,), np.array(1j), "alpha_scale must be a number"),
        ((True,), (1,), 1, "must be a number"),
        ((1, 1), (1,), 1, "rho has 2 values and beta 1"),
        (1.0, (1,), 1, "rho must be a list"),
        ("1,2", (1,), 1, "rho must be a list"),
    ],
)
def test_bad_sets(rho, beta, alpha_scale, message):
    with pytest.raises(InputError, match=message):
        ParameterSet(rho, beta, alpha_scale)


@pytest.mark.parametrize(("snr_db", "chosen"), [(0, 0), (7.49, 7), (7.5, 8), (8.5, 9), (40, 25), (math.inf, 25)])
def test_the_nearest_whole_db_is_selected(snr_db, chosen):
    assert table_at(*range(26)).select(16, "los", snr_db).alpha_scale == chosen + 1


def test_a_sparse_table_gives_its_nearest_set_and_box_below_0_db():
    table = table_at(20, 10)
    assert [table.select(16, "los", snr).alpha_scale for snr in (0, 14.9, 15, 30)] == [11, 11, 21, 21]
    assert table.select(16, "los", -0.01) is None and table.select(16, "los", -math.inf) is None
    with pytest.raises(InputError, match="NaN"):
        table.select(16, "los", math.nan)


def test_a_missing_scenario_gives_the_train_command():
    table = table_at(10)
    assert table.covers(16, "los") and not table.covers(16, "nlos") and not table.covers(64, "los")
    command = "gbcd-hls train --B 32 --U 4 --K 2 --L 2 --order sinr --qam 64 --channel umi-los"
    with pytest.raises(InputError, match=command):
        table.select(64, "los", 10)


@pytest.mark.parametrize("change", [{"B": 64}, {"U": 8}, {"K": 3}, {"L": 1}, {"order": "paired"}])
def test_a_table_fits_only_its_design(change):
    table = table_at(10)
    table.check_fits(replace(table.design, multipliers=64, rounding="floor"))
    ((key, value),) = change.items()
    with pytest.raises(InputError, match=f"the detector has {key} = {value}. .*gbcd-hls train .*--{key} {value}"):
        table.check_fits(replace(table.design, **change))


@pytest.mark.parametrize("snrs", [(), (3, 4, 25)])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_survives_its_file(tmp_path, snrs, encoding):
    text = table_at(*snrs).to_yaml()
    assert sum("rho: [0.5, 2.0]" in line for line in text.splitlines()) == len(snrs)
    (tmp_path / "t.yaml").write_text(text, encoding, newline="\r\n")
    assert load_table(tmp_path / "t.yaml") == table_at(*snrs)


def test_quoted_numbers_in_the_record_of_training_are_numbers(tmp_path):
    record = {"nlos": {"epochs": 2, "channel": {"name": "7", "separation": 0.5}}}
    table = ParameterTable(8, 2, 1, 2, "sinr", {(4, "nlos", 5): ParameterSet((1,), (1,))}, record)
    (tmp_path / "a.yaml").write_text(table.to_yaml().replace("epochs: 2", "epochs: '2'").replace("0.5", "'0.5'"))
    assert load_table(tmp_path / "a.yaml").training == record


def test_an_edited_table_reads_like_the_clean_one(tmp_path):
    text = table_at(3).to_yaml().replace("\nK: 2", "\nk: '2'").replace("[0.5,", "[5e-1,").replace(": los,", ": LoS,")
    (tmp_path / "t.yaml").write_text(text, "utf-8")
    assert load_table(tmp_path / "t.yaml") == table_at(3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 3\nsteps: []", "format version 3"),
        (":parameters", ":bler", "not a parameter table"),
        ("alpha_scale: 4.0", "alpha_scal: 4.0", "set 1: unknown key 'alpha_scal'. Did you mean 'alpha_scale'"),
        ("alpha_scale: 5.0", "alpha_scale: 500", "set 2: alpha_scale must be from"),
        ("snr_db: 4", "snr_db: 3", "set 2 is the second for 16-QAM, los, 3 dB"),
        ("snr_db: 4", "snr_db: 26", "set 2: snr_db must be from 0 to 25"),
        ("qam: 16", "qam: 32", "set 1: qam must be"),
        ("\nK: 2", "\nK: 3", "K = 3 iterations need 3"),
        ("\nK: 2", "", "missing key K"),
        ("\nU: 4", "\nU: 64", "B must be at least U"),
    ],
)
def test_bad_tables_are_refused_by_name(tmp_path, old, new, message):
    (tmp_path / "t.yaml").write_text(table_at(3, 4).to_yaml().replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"t.yaml.*{message}"):
        load_table(tmp_path / "t.yaml")


def test_only_a_table_with_the_lmmse_start_needs_the_second_format(tmp_path):
    assert "version: 1\n" in table_at(3).to_yaml() and "init" not in table_at(3).to_yaml()
    started = replace(table_at(3), init="lmmse")
    (tmp_path / "t.yaml").write_text(started.to_yaml(), "utf-8")
    assert "version: 2\n" in started.to_yaml() and load_table(tmp_path / "t.yaml") == started
