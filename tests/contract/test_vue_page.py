"""A Vue 3 and axios page in Chromium, served from another port than the service."""

import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from tests.contract.world import PICTURE
from tests.support.client import PASSWORD
from tests.support.outbox import other_code, read_outbox

pytestmark = pytest.mark.extended

MEMBERS_MOBILE, ADMINS_MOBILE = "13800138000", "13900139000"
QUESTIONS = "question,A,B,answer\n一加一？,二,三,A\n二加二？,三,四,B\n"


@pytest.fixture(scope="module")
def page_origin(tmp_path_factory):
    folder = shutil.copytree(Path(__file__).with_name("vue"), tmp_path_factory.mktemp("client") / "vue")
    options = ["--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts", "--prefer-offline"]
    subprocess.run(["npm", "install", *options], cwd=folder, check=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


class Visitor:
    def __init__(self, page, expect, origin, service):
        self.page, self.expect, self.service = page, expect, service
        page.goto(f"{origin}/?service={service.url}")

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def sees(self, text, where="[role=status]"):
        self.expect(self.page.locator(where)).to_have_text(text)

    def ask_for_code(self, mobile):
        self.page.get_by_label("Mobile").fill(mobile)
        self.click("Send code")
        self.sees("Code sent")
        return read_outbox(self.service.instance)[-1]["code"]

    def log_in(self, code):
        self.page.get_by_label("Code").fill(code)
        self.click("Log in")

    def upload(self, label, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.get_by_label(label).set_input_files(file)


@pytest.fixture
def visit(make_page, expect, page_origin):
    return lambda service, origin=page_origin: Visitor(make_page(), expect, origin, service)


def test_a_member_and_an_admin_use_the_service(start_service, visit, provider, expect):
    service = start_service(ratelimit_enabled="true", average_by="llm")
    setup = service.login()
    setup.patch(f"/user/update/{setup.id}", {"mobile": ADMINS_MOBILE}, status=200)
    setup.post(
        "/user/register", {"username": "小明", "password": PASSWORD, "mobile": MEMBERS_MOBILE}, status=201
    )
    llm_id = setup.add_model("echo", provider)

    member = visit(service)
    member.click("Log out")
    member.sees("401: User must be authorized.")
    code = member.ask_for_code("+86 138 0013 8000")
    member.log_in(other_code(code))
    member.sees("401: Invalid code")
    member.log_in(code)
    member.sees("小明", "#user")

    member.upload("Avatar file", "large.png", bytes(11 * 2**20))
    member.sees("413: The request is too large: this route takes at most 10 MB.")
    member.upload("Avatar file", PICTURE.name, PICTURE.content)
    expect(member.page.get_by_alt_text("Avatar", exact=True)).to_have_js_property("naturalWidth", 8)
    member.upload("Dataset file", "算术.csv", QUESTIONS.encode("gbk"))
    member.sees("2 questions")
    expect(member.page.locator("#lines li")).to_contain_text(["一加一？", "二加二？"])

    assert setup.run(llm_id, 1)["credit"] == 50
    member.click("Refresh")
    member.sees("50.0", ".cell span")
    member.click("Clear")
    member.sees("401: User must be admin.")
    provider.reply = lambda _request: ["你", "好，世", "界 🌏"]
    member.click("Ask")
    member.sees("你好，世界 🌏", "#answer")

    admin = visit(service)
    code = admin.ask_for_code(ADMINS_MOBILE)
    admin.click("Send code")
    expect(admin.page.get_by_role("status")).to_contain_text("429 (with Retry-After)")
    admin.log_in(code)
    admin.sees("admin", "#user")
    admin.click("Refresh")
    admin.sees("50.0", ".cell span")
    admin.click("Clear")
    admin.sees("no score", ".cell span")
    assert setup.get("/admin/audit?action=cell.clear", status=200).json["total"] == 1


def test_a_list_of_origins_shuts_out_the_others(start_service, visit, page_origin):
    service = start_service(cors_origins=page_origin)
    service.login()
    visit(service).ask_for_code(MEMBERS_MOBILE)
    elsewhere = visit(service, page_origin.replace("127.0.0.1", "localhost"))
    elsewhere.click("Send code")
    elsewhere.sees("Unreadable: Network Error")
