import re
import signal
import socket

from tests.support.client import wait_for
from tests.support.questions import choice_csv, right
from tests.support.service import Process


def test_a_new_instance_serves_scores_a_model_and_stops_on_ctrl_c(start_service, provider):
    service = start_service(admin_password="")
    admin = service.login(password=re.search(r"the password (\S+)", service.output)[1])
    provider.reply = right
    llm = admin.add_model("m", provider, api_key="sk-kept-secret")
    assert admin.run(llm, admin.add_dataset("d", choice_csv(12)))["credit"] == 100
    assert provider.requests[0].headers["Authorization"] == "Bearer sk-kept-secret"

    service.process.send_signal(signal.SIGINT)
    assert service.process.wait(60) == 0
    assert "Traceback" not in service.output
    assert (service.instance / "secret_key").stat().st_mode & 0o777 == 0o600
    assert not any(b"sk-kept-secret" in path.read_bytes() for path in service.instance.iterdir())


def test_a_port_in_use_is_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        with Process(["serve", "--port", port], tmp_path / "instance") as serve:
            assert wait_for(serve.process.poll) == 1
            assert f"Cannot listen on 127.0.0.1:{port}" in serve.output
