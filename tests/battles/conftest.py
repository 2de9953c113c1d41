import pytest

from tests.support.questions import prompt_csv
from tests.support.stored_battles import reply_by_model


@pytest.fixture
def essays(admin, provider, worker):
    """Three open prompts, which ant and bee have answered."""
    provider.reply = reply_by_model
    dataset_id = admin.add_dataset("essays", prompt_csv(3))
    for run_id in [admin.start_run(admin.add_model(name, provider), dataset_id) for name in ("ant", "bee")]:
        admin.finished_run(run_id)
    return dataset_id
