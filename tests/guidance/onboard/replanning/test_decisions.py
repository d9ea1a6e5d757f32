from types import SimpleNamespace

import pytest

from guidance.onboard import Mode
from guidance.onboard.replanning.decisions import Decision, choose

OUTLOOK = SimpleNamespace(transfer=SimpleNamespace(keep_out_m=100.0), comfortable_m=106.0)


def option(soon_m, ever_m=None, passive_m=0.0, mode=Mode.MANOEUVRE, is_flyable=True):
    checked = SimpleNamespace(passive_shortfall_m=passive_m)
    return Decision(mode, None, checked, ever_m or soon_m, soon_m, is_flyable)


@pytest.mark.parametrize(
    ("worse", "better"),
    [
        pytest.param(option(91), option(110, 40), id="near danger before distant"),
        pytest.param(option(110, 90), option(110), id="distant danger counts too"),
        pytest.param(option(110, mode=Mode.SEPARATE), option(110, 90), id="target before distant"),
        pytest.param(
            option(110, passive_m=5), option(110, mode=Mode.SEPARATE), id="passive before target"
        ),
        pytest.param(option(95), option(110, passive_m=30), id="keep-out before passive"),
        pytest.param(option(60), option(80), id="the least bad"),
        pytest.param(option(200, is_flyable=False), option(60), id="only what can be flown"),
    ],
)
def test_the_order_of_what_matters(worse, better):
    assert choose(OUTLOOK, [worse, better]) is better
    assert choose(OUTLOOK, [better, worse]) is better
