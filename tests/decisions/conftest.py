import pytest

from tests.support.quiz import knowing
from tests.support.terminal import arena  # noqa: F401


@pytest.fixture
def tested(admin, make_provider, worker):
    """`tested("name", known, 1, 2)` adds a model that knows these questions, and runs it on the datasets."""

    def test(name, known, *datasets, **values):
        llm_id = admin.add_model(name, make_provider(known if callable(known) else knowing(known)), **values)
        for dataset in datasets:
            admin.run(llm_id, dataset)
        return llm_id

    return test
