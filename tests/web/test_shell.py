"""What holds on every page: language, theme, a phone, the keyboard, and failures."""

import pytest

from tests.support.quiz import quiz

pytestmark = pytest.mark.extended
PAGES = (
    *("", "battle", "runs", "run/1", "compare", "models", "models/new", "model/1", "datasets", "dataset/1"),
    *("decision", "tutor", "profile", "inbox", "admin"),
)


def test_every_page_fits_a_phone_even_with_long_names(visit, admin, provider, worker):
    dataset = admin.add_dataset("d" * 120, quiz(4))
    for letter in "mn":
        admin.run(admin.add_model(letter * 120, provider), dataset)
    visitor = visit("", admin, viewport={"width": 360, "height": 740})
    widths = {
        path: visitor.open(path).page.evaluate("document.documentElement.scrollWidth") for path in PAGES
    }
    assert widths == dict.fromkeys(PAGES, 360)


def test_language_and_theme_follow_the_browser_until_they_are_switched(visit, expect):
    visitor = visit("", locale="zh-CN", color_scheme="dark")
    page = visitor.page
    visitor.sees_all("h1", ["排行榜"])
    expect(page.locator("html")).to_have_attribute("lang", "zh-CN")
    expect(page.locator("body")).to_have_css("background-color", "rgb(16, 21, 20)")
    page.get_by_role("button", name="切换浅色或深色").click()
    page.get_by_role("button", name="English").click()
    visitor.sees_all("h1", ["Leaderboard"])
    expect(page.locator("body")).to_have_css("background-color", "rgb(246, 245, 241)")


def test_the_keyboard_skips_to_the_content_and_returns_from_a_dialog(visit, admin, expect):
    visitor = visit("inbox", admin)
    keyboard = visitor.page.keyboard
    for key in ("Tab", "Enter", "Tab", "Enter"):
        keyboard.press(key)
    expect(visitor.field("To")).to_be_focused()
    keyboard.press("Escape")
    expect(visitor.button("New message")).to_be_focused()


def test_a_wrong_address_and_a_lost_connection_say_so(visit):
    visitor = visit("nowhere")
    visitor.sees("There is no page at this address.")
    visitor.expect_console_error("Failed to load resource")
    visitor.open("run/99").sees("No such run.")
    visitor.page.route("**/testing/list", lambda route: route.abort())
    visitor.open("models").sees("Arena cannot be reached.")
    visitor.page.unroute("**/testing/list")
    visitor.press("Try again")
    visitor.sees("No models yet")


def test_the_reference_calls_the_api_as_the_signed_in_user_and_nothing_else(visit, admin, site):
    visitor = visit("", admin)
    page, requested = visitor.page, []
    page.on("request", lambda request: requested.append(request.url))
    page.get_by_role("link", name="API reference").click()
    page.get_by_text("/admin/audit", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    visitor.sees("200", ".live-responses-table")
    assert [url for url in requested if not url.startswith((site, "data:"))] == []
