"""People at a real Chromium."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.processes import program

PATIENCE_MS = 30_000
DESKTOP, PHONE = {"width": 1360, "height": 900}, {"width": 390, "height": 844}
# Chromium draws its own toolbar with web pages, at a second for each window. This list replaces Playwright's,
# so it repeats what that one says of navigation and of calling out.
UNWANTED_FEATURES = (
    "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxAimPopup,WebUIOmniboxPopup,WebUIReloadButton,"
    "AimEnabled,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,Translate"
)


class Visitors:
    def __init__(self, browser, url):
        self.browser, self.url, self.complaints = browser, url, []

    def arrive(self, path, username=None, password=None, viewport=DESKTOP):
        """Logs in by keyboard. Script errors, policy breaches and outside requests become complaints."""
        page = self.browser.new_context(base_url=self.url, viewport=viewport).new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.complaints.append(line.text))
        page.route(lambda url: not url.startswith(self.url), self._refuse)
        page.goto(path)
        if username:
            page.get_by_label("Username").focus()
            for typed, key in ((username, "Tab"), (password, "Enter")):
                page.keyboard.type(typed)
                page.keyboard.press(key)
            page.wait_for_url(lambda url: "login" not in url)
        return page

    def _refuse(self, route):
        self.complaints.append(f"asked for {route.request.url}")
        route.abort()


@contextmanager
def visitors(url):
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        options = ["--disable-gpu", f"--disable-features={UNWANTED_FEATURES}"]
        yield Visitors(playwright.chromium.launch(executable_path=program("chromium"), args=options), url)


def press(page, name):
    """The button or link of that name in the page's content, by keyboard."""
    main = page.get_by_role("main")
    control = main.get_by_role("button", name=name, exact=True).or_(
        main.get_by_role("link", name=name, exact=True)
    )
    with page.expect_navigation():
        control.first.press("Enter")
