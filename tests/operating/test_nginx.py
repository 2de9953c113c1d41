"""The configuration in docs/operating.md, in a real nginx."""

import json
import re
import socket

import pytest
import requests

from tests.support.client import wait_for
from tests.support.faults import HeldStream
from tests.support.questions import choice_csv
from tests.support.servers import Server, program
from tests.support.service import ROOT, RemoteClient, Service

pytestmark = pytest.mark.extended


class Nginx(Server):
    def __init__(self, upstream):
        super().__init__()
        # Started by root, nginx's workers are another user.
        self.folder.chmod(0o755)
        documented = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operating.md").read_text(), re.DOTALL)[1]
        assert documented.count("127.0.0.1:8000") == documented.count("listen 80;") == 1
        site = documented.replace("127.0.0.1:8000", upstream)
        site = site.replace("listen 80;", f"listen 127.0.0.1:{self.port};")
        folders = [
            f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        ]
        (self.folder / "nginx.conf").write_text(
            f"daemon off; pid nginx.pid; events {{}} http {{ access_log off; {' '.join(folders)}\n{site}}}"
        )

    def command(self):
        return [program("nginx", "/usr/sbin"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]

    def answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("proxied") / "instance", proxy_count=1) as service:
        yield service


@pytest.fixture
def proxied(service):
    admin = service.login()
    with Nginx(service.url.removeprefix("http://")) as nginx:
        yield RemoteClient(f"http://127.0.0.1:{nginx.port}", admin.token)


def test_a_piece_arrives_before_the_next_is_made(proxied, provider):
    HeldStream(proxied, provider, "whole").finish()


def test_a_stream_that_breaks_off_does_not_look_whole(service, proxied, provider):
    stream = HeldStream(proxied, provider, "broken")
    stream.breaks_off = True
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        stream.finish()
    wait_for(lambda: "broken_off" in service.output)
    assert "raceback" not in service.output


def test_a_large_upload_passes_and_links_name_the_proxy(proxied):
    dataset = proxied.add_dataset("large", choice_csv(2000).replace("Question", "Question " * 100))
    assert f'"{proxied.app}/dataset/download/' in proxied.get(f"/dataset/retrieve/{dataset}", status=200).text


def test_the_log_has_nginxs_request_id_and_no_forged_address(service, proxied):
    reply = proxied.get("/dataset/list", headers={"X-Forwarded-For": "192.0.2.1"}, status=200)
    request_id = reply.headers["X-Request-ID"]
    assert len(request_id) == 32
    (line,) = wait_for(lambda: [line for line in service.output.splitlines() if request_id in line])
    assert json.loads(line)["address"] == "127.0.0.1"
