"""A user's model does not pay for our imports, however long they take."""

import textwrap

import pytest
from cases import EXAMPLES

from ddt.validation import compare

SLOW_IMPORTS = """
    import time
    import ddt
    from ddt.core.loading import loading

    ddt.Model(ddt.read({figure!r}), "milp-flow").solve()  # the real imports take no part in the test

    def build(instance):
        with loading():
            time.sleep({importing})
        model = ddt.Model(instance, "milp-flow")
        finish = time.monotonic() + {solving}

        def read():
            time.sleep(max(0, finish - time.monotonic()))
            return model.schedule().legs

        return ddt.Formulation(model.native, read, time_unit=model.time_unit)
"""


@pytest.mark.slow
def test_slow_imports_cost_neither_the_result_nor_the_lp_bound(tmp_path):
    """The imports alone outlast the limit of 3 s. With the run, they outlast the 4.8 s after which it is killed."""
    figure = EXAMPLES / "figure.json"
    file = tmp_path / "slow.py"
    file.write_text(textwrap.dedent(SLOW_IMPORTS.format(figure=str(figure), importing=3.2, solving=2)))
    row = compare([figure], [f"{file}:build"], time_limit=3)[0]
    assert row.time == 5 and row.variables and row.lp_bound == pytest.approx(5)
