import json

import pytest

from tests.support.questions import number


@pytest.fixture
def judge(admin, make_provider, worker):
    """It scores the reply to question n at 20 + n, and passes the even ones."""

    def verdict(request):
        n = number(request)
        return json.dumps({"reason": f"About {n}.", "score": 20 + n, "pass": n % 2 == 0})

    provider = make_provider()
    provider.reply = verdict
    admin.add_model("judge", provider, is_judge=True)
    return provider


@pytest.fixture
def model(admin, provider, worker):
    provider.reply = lambda request: f"Reply {number(request)}"
    return admin.add_model("secret-name", provider)
