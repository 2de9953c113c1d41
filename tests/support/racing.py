"""Models of known strength behind one mock provider."""

import pytest

from tests.support.questions import number, right, wrong


@pytest.fixture
def field(admin, provider):
    """Takes, by each model's name, whether it is right on question n; gives the models' ids."""

    def enter(**is_right):
        provider.reply = lambda asked: (right if is_right[asked.json["model"]](number(asked)) else wrong)(
            asked
        )
        return [admin.add_model(name, provider, model_name=name) for name in is_right]

    return enter
