import secrets

import pytest


@pytest.fixture
def team_settings(postgres_url, redis_url):
    """What every machine of a team is given."""
    return {"database_url": postgres_url, "redis_url": redis_url, "secret_key": secrets.token_hex(32)}


@pytest.fixture(params=["sqlite", "postgres"])
def either_settings(request):
    return request.getfixturevalue("team_settings") if request.param == "postgres" else {}
