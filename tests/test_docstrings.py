"""The public classes and functions have an example in their docstrings, and the examples are true."""

import doctest
import inspect

import pytest

import gbcd_hls

PUBLIC = {name: getattr(gbcd_hls, name) for name in gbcd_hls.__all__}
NAMES = [name for name, value in PUBLIC.items() if not (inspect.isclass(value) and issubclass(value, Exception))]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_has_an_example_that_holds(name):
    runner = doctest.DocTestRunner(verbose=False)
    for example in doctest.DocTestFinder().find(PUBLIC[name], name):
        runner.run(example)
    assert runner.tries > 0
    assert runner.failures == 0
