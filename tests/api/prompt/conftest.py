import pytest

from tests.support.client import Client


@pytest.fixture
def model(admin, provider):
    provider.reply = "Blah-blah</ai>"
    provider.llm_id = admin.add_model("default", provider, is_default=True, api_key="sk-0123456789abcdef")
    return provider


@pytest.fixture
def make_guest(app, stranger):
    return lambda: Client(app, stranger.post("/auth/connect", {"metadata": {}}, status=200).json["token"])


@pytest.fixture
def guest(make_guest):
    return make_guest()


@pytest.fixture(params=["/prompt/generate", "/prompt/generate/stream"])
def route(request):
    return request.param
