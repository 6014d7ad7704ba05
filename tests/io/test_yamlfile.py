import pytest

from gbcd_hls.errors import InputError
from gbcd_hls.io.yamlfile import as_choice, as_float, match_keys, read_yaml


def test_scalars_are_read_as_in_yaml_1_2(tmp_path):
    (tmp_path / "a.yaml").write_text(
        "x: [1e-3, 010, -.5, no, 1:30, 2026-01-01, TRUE, ~]\nbase: &b {p: 1}\ny: {<<: *b, q: 2}"
    )
    content = read_yaml(tmp_path / "a.yaml")
    assert content["x"] == [0.001, 10, -0.5, "no", "1:30", "2026-01-01", True, None]
    assert content["y"] == {"p": 1, "q": 2}


@pytest.mark.parametrize("value", [-0.001, "-1e-3", " -1E-03 ", "−.001"])
def test_spellings_of_a_number(value):
    assert as_float(value, "rho") == -0.001


@pytest.mark.parametrize("value", [True, None, "nan", float("inf"), "1e999", "0,5", [1]])
def test_what_is_not_a_number(value):
    with pytest.raises(InputError, match="rho must be a finite number"):
        as_float(value, "rho")


def test_keys_and_choices():
    assert match_keys({"Alpha-Scale": 1}, ["alpha_scale", "rho"], "set") == {"alpha_scale": 1}
    with pytest.raises(InputError, match="set: add the missing key rho"):
        match_keys({"rho": None}, ["rho"], "set", required=["rho"])
    assert as_choice("NLoS", ["los", "nlos"], "condition") == "nlos"
    with pytest.raises(InputError, match="Did you mean 'nlos'"):
        as_choice("non-los", ["los", "nlos"], "condition")
