"""One person at a browser, who finds things by their roles and labels."""


class Visitor:
    def __init__(self, page, url, expect):
        self.page, self.url, self.expect = page, url, expect
        self._errors, self._expected = [], []
        page.on("console", lambda message: message.type == "error" and self._errors.append(message.text))

    def expect_console_error(self, text):
        """Chromium logs every request that fails, even one that the page handles."""
        self._expected.append(text)

    def unexpected_errors(self):
        return [error for error in self._errors if not any(text in error for text in self._expected)]

    def open(self, path):
        self.page.goto(f"{self.url}/#/{path}")
        return self.settle()

    def settle(self):
        """Waits until nothing on the page is loading."""
        self.page.evaluate("() => new Promise(requestAnimationFrame)")
        self.expect(self.page.locator("[aria-busy]")).to_have_count(0)
        return self

    @property
    def front(self):
        """The topmost dialog, or else the page's content."""
        return self.page.locator("main, dialog[open]").last

    def button(self, name):
        return self.front.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()
        self.settle()

    def field(self, label):
        return self.front.get_by_label(label, exact=True)

    def fill(self, values):
        for label, value in values.items():
            self.field(label).fill(value)

    def say(self, text):
        self.expect(self.button("Send")).to_be_enabled()
        self.page.locator(".composer textarea").fill(text)
        self.page.keyboard.press("Enter")

    def choose_file(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        data = content.encode() if isinstance(content, str) else content
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})

    def download(self, button):
        with self.page.expect_download() as started:
            self.press(button)
        return started.value.suggested_filename, started.value.path().read_text(encoding="utf-8-sig")

    def sees(self, text, within="body"):
        self.expect(self.page.locator(within).get_by_text(text).filter(visible=True).first).to_be_visible()

    def sees_all(self, selector, texts):
        """Exactly these elements, each holding its text."""
        self.expect(self.page.locator(selector)).to_have_count(len(texts))
        if texts:
            self.expect(self.page.locator(selector)).to_contain_text(texts)
