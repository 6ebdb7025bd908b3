"""Opens a built site in Chromium, from file://, and says what is wrong with it."""

from pathlib import Path
from urllib.parse import unquote, urldefrag

WIDTHS = (1440, 390)
THEMES = ("light", "dark")

TYPESET = "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
# MathJax marks bad syntax as an error, but only paints an unknown command red.
BAD_MATH = """() => [
    ...document.querySelectorAll('mjx-merror, mjx-mtext[style*="red"], .math:not(:has(mjx-math))')
].map(node => (node.closest('.math') ?? node).textContent)"""
LINKS = """() => [...document.querySelectorAll('a[href]')].map(
    link => new URL(link.getAttribute('href'), location.href).href)"""
IDS = "() => [...document.querySelectorAll('[id]')].map(node => node.id)"
OVERHANG = "() => document.documentElement.scrollWidth - document.documentElement.clientWidth"


class Visitor:
    """A tab that notes each error and each request for anything outside the site."""

    def __init__(self, browser, site):
        self.site = Path(site).resolve()
        self.problems = []
        self.tab = browser.new_page(viewport={"width": WIDTHS[0], "height": 900})
        self.tab.on("pageerror", lambda error: self.note(f"script error: {error}"))
        self.tab.on("console", self.hear)
        self.tab.route(lambda url: not self.is_inside(url), self.refuse)

    def is_inside(self, url):
        return unquote(url).startswith(unquote(self.site.as_uri()) + "/")

    def note(self, problem):
        self.problems.append(f"{self.tab.url.removeprefix(self.site.as_uri())}: {problem}")

    def hear(self, message):
        if message.type == "error":
            self.note(f"console error: {message.text} {message.location['url']}")

    def refuse(self, route):
        self.note(f"outside request: {route.request.url}")
        route.abort()

    def open(self, page):
        self.tab.goto(f"{self.site.as_uri()}/{page}")
        self.tab.evaluate(TYPESET)
        return self.tab

    def inspect(self, page):
        self.open(page)
        for formula in self.tab.evaluate(BAD_MATH):
            self.note(f"math error: {formula}")
        for width in WIDTHS:
            self.tab.set_viewport_size({"width": width, "height": 900})
            for theme in THEMES:
                self.tab.emulate_media(color_scheme=theme)
                if (overhang := self.tab.evaluate(OVERHANG)) > 0:
                    self.note(f"scrolls sideways by {overhang} px at {width} px, {theme}")

    def inspect_every_page(self):
        pages = [path for path in self.site.rglob("*.html") if "_static" not in path.parts]
        links, ids = {}, {}
        for path in sorted(pages):
            page = path.relative_to(self.site).as_posix()
            self.inspect(page)
            links |= dict.fromkeys(self.tab.evaluate(LINKS), page)
            ids[path] = {"", *self.tab.evaluate(IDS)}
        for link, page in links.items():
            if link.startswith("file:") and not self.leads_somewhere(link, ids):
                self.problems.append(f"{page}: broken link: {link}")
        return self.problems

    def leads_somewhere(self, link, ids):
        address, anchor = map(unquote, urldefrag(link))
        path = Path(address.removeprefix("file://").partition("?")[0])
        return self.is_inside(link) and path.is_file() and anchor in ids.get(path, {""})
