import pytest

from gbcd_hls import Design, Detector, InputError, load_table
from gbcd_hls.backends.table import TableImage
from gbcd_hls.gbcd.shipped import BY_LOAD, BY_LOAD_DESIGNS, EXACT, shipped_path, shipped_table
from gbcd_hls.gbcd.table_advice import table_name
from gbcd_hls.limits import CONDITIONS, QAM_ORDERS
from gbcd_hls.train import by_load

RELEASED = {Design(): QAM_ORDERS, Design(order="paired"): QAM_ORDERS, Design(B=16, K=6): (4,)}


@pytest.mark.parametrize("design", RELEASED, ids=table_name)
def test_a_design_with_a_table_of_its_own_gets_that_whole_and_nothing_else(design):
    table = shipped_table(design)
    assert table == load_table(EXACT / table_name(design))
    assert set(table.sets) == {(qam, name, snr) for qam in RELEASED[design] for name in CONDITIONS for snr in range(26)}
    assert [table.training[name]["channel"]["name"] for name in CONDITIONS] == ["umi-los", "umi-nlos"]


def test_the_tables_by_load_follow_their_recipe_and_fit_64_sets_of_a_core():
    for design in BY_LOAD_DESIGNS:
        table, models = shipped_table(design), by_load.models(design)
        assert shipped_path(design) == BY_LOAD / table_name(design)
        assert {condition: record["channel"]["name"] for condition, record in table.training.items()} == models
        grid = {(qam, name, snr) for qam in QAM_ORDERS for name in CONDITIONS for snr in by_load.snrs_db(design, qam)}
        assert set(table.sets) == grid
        assert TableImage(design, table).sets <= 64


def test_nothing_else_ships():
    assert len(list(EXACT.rglob("*.*"))) == len(RELEASED) + len(BY_LOAD_DESIGNS)


@pytest.mark.parametrize(
    ("design", "name"),
    [
        (Design(64, 8), "b96_u12_k3_l2_sinr"),
        (Design(50, 11), "b48_u12_k3_l2_sinr"),
        (Design(1024, 4, K=8), "b192_u12_k8_l2_sinr"),
        (Design(64, 64), "b12_u12_k3_l2_sinr"),
        (Design(64, 16, order="paired"), "b48_u12_k3_l2_paired"),
        (Design(init="lmmse"), "b96_u12_k3_l2_sinr_lmmse"),
        (Design(K=7, L=1, order="none", init="lmmse"), "b96_u12_k4_l2_sinr_lmmse"),
    ],
)
def test_any_size_gets_the_table_of_the_nearest_load(design, name):
    assert shipped_path(design).stem == name and shipped_table(design).fits(design)
    assert Detector.from_design(design, backend="float", condition="los").denoiser == "pme"


def test_further_iterations_after_the_lmmse_start_repeat_the_last_denoiser():
    four, six = (shipped_table(Design(K=K, init="lmmse")).select(64, "nlos", 17) for K in (4, 6))
    assert six.rho == (*four.rho, four.rho[3], four.rho[3]) and six.alpha_scale == four.alpha_scale


@pytest.mark.parametrize(
    "keys",
    [{"K": 5}, {"L": 1}, {"order": "none"}, {"B": 32, "order": "paired"}, {"U": 2}, {"K": 1, "init": "lmmse"}],
    ids=str,
)
def test_where_no_table_is_safe_auto_is_box_and_the_pme_asks_for_the_python_argument(keys):
    assert Detector(backend="float", **keys).denoiser == "box"
    with pytest.raises(InputError, match="pass it with the argument `parameters`: gbcd-hls train") as error:
        Detector(backend="float", denoiser="pme", **keys)
    assert "--parameters" not in str(error.value)
