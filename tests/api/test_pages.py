import re
from urllib.parse import urljoin

import pytest

from arena.api.pages import WEB


def policy_of(reply):
    directives = (part.split() for part in reply.headers["Content-Security-Policy"].split(";"))
    return {name: sources for name, *sources in directives}


@pytest.mark.parametrize("path", ["/", "/docs"])
def test_a_page_runs_only_its_own_files_and_they_all_exist(stranger, path):
    page = stranger.get(path, status=200)
    policy = policy_of(page)
    assert page.mimetype == "text/html"
    assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == ["'none'"]
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == ["'self'"]
    linked = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert len(linked) > 3
    for address in linked:
        assert re.match("/(?!/)", address)
        stranger.get(address, status=200)


def test_every_module_that_is_imported_is_served_as_a_script(stranger):
    imported = {
        urljoin(f"/web/{module.relative_to(WEB).as_posix()}", name)
        for module in WEB.rglob("*.js")
        for name in re.findall(r'(?:\bfrom |\bimport\()"([^"]+\.js)"', module.read_text(encoding="utf-8"))
    }
    assert "/web/pages/leaderboard.js" in imported
    for address in imported:
        assert stranger.get(address, status=200).mimetype == "text/javascript"


def test_a_browser_checks_its_copy_and_may_keep_it(stranger):
    first = stranger.get("/web/main.js", status=200)
    assert first.cache_control.no_cache
    stranger.get("/web/main.js", headers={"If-None-Match": first.headers["ETag"]}, status=304)


@pytest.mark.parametrize(
    "path",
    [
        "/web/missing.js",
        "/web/index.html",
        "/web/../app.py",
        "/web/%2e%2e/web/main.js",
        "/web/a%00.js",
        f"/web/{'a' * 5000}.js",
        "/web/pages",
        "/docs/swagger-initializer.js",
    ],
    ids=lambda path: path[:30],
)
def test_nothing_else_is_served(stranger, path):
    assert stranger.get(path, status=404).json["message"]
