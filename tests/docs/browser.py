"""Opens a built site in Chromium, from file://, and says what is wrong with it."""

import json
import re
from collections import defaultdict
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

DESKTOP, PHONE = 1440, 390  # widths, in pixels
THEMES = ("light", "dark")
# Each view differs from the one before in only the width or only the theme, since every change
# makes the browser lay the page out again.
VIEWS = [(DESKTOP, "light"), (DESKTOP, "dark"), (PHONE, "dark"), (PHONE, "light")]

ARTICLE = re.compile(r"(?s)(.*<article[^>]*>)(.*)(</article>.*)")
NEEDS_LOADING = re.compile(r"<script|<link|src=|url\(|class=\"math")

WAIT_FOR_TYPESETTING = (
    "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
)
# MathJax marks bad syntax as an error, but only paints an unknown command red.
BAD_MATH = """() => [
    ...document.querySelectorAll('mjx-merror, mjx-mtext[style*="red"], .math:not(:has(mjx-math))')
].map(node => (node.closest('.math') ?? node).textContent)"""
MEASURES = """() => ({
    overhang: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    links: [...document.querySelectorAll('a[href]')].map(link => link.getAttribute('href')),
    ids: [...document.querySelectorAll('[id]')].map(node => node.id),
})"""
# Measures the open page, and then measures it again with each of the other articles swapped in.
# The argument and the result are JSON, since Playwright is slow to pass a long list.
MEASURE_ALL = f"""others => {{
    const measure = {MEASURES}, own = document.querySelector('article');
    return JSON.stringify([measure(), ...JSON.parse(others).map(html => {{
        const other = Object.assign(own.cloneNode(), {{innerHTML: html}});
        own.replaceWith(other);
        const measures = measure();
        other.replaceWith(own);
        return measures;
    }})]);
}}"""


def grouped_by_surroundings(paths):
    """Group the pages that differ only in their <article>, as lists of (path, article).

    Most of the time for a page goes on loading the theme. So we load one page of each group, and
    swap the other articles into it. An article that loads anything gets a group of its own.
    """
    groups = defaultdict(list)
    for path in paths:
        parts = ARTICLE.fullmatch(path.read_text("utf-8"))
        if parts and not NEEDS_LOADING.search(parts[2]):
            own_name = rf"(?<=[>/]){re.escape(path.stem)}(?=[ '])"  # in the title and in a script
            groups[path.parent, re.sub(own_name, "", parts[1] + parts[3])].append((path, parts[2]))
        else:
            groups[path].append((path, None))
    return groups.values()


class Visitor:
    """A tab that notes each error and each request for anything outside the site."""

    def __init__(self, browser, site):
        self.site = Path(site).resolve()
        self.problems = []
        self.page = None
        self.view = VIEWS[0]
        self.tab = browser.new_page(
            viewport={"width": DESKTOP, "height": 900}, offline=True, reduced_motion="reduce"
        )
        self.tab.on("pageerror", lambda error: self.note(f"script error: {error}"))
        self.tab.on("console", self.on_console_message)
        self.tab.on("request", self.on_request)

    def is_inside(self, url):
        return unquote(url).startswith(unquote(self.site.as_uri()) + "/")

    def note(self, problem, page=None):
        self.problems.append(f"{page or self.page}: {problem}")

    def on_console_message(self, message):
        if message.type == "error":
            self.note(f"console error: {message.text} {message.location['url']}")

    def on_request(self, request):
        if not self.is_inside(request.url):
            self.note(f"outside request: {request.url}")

    def open(self, page):
        self.page = page
        self.tab.goto(f"{self.site.as_uri()}/{page}")
        self.tab.evaluate(WAIT_FOR_TYPESETTING)
        return self.tab

    def name(self, path):
        return path.relative_to(self.site).as_posix()

    def switch_through_views(self):
        """Put the tab into each view in turn, starting with its present one, and yield a label."""
        for width, theme in VIEWS if self.view == VIEWS[0] else VIEWS[::-1]:
            if width != self.view[0]:
                self.tab.set_viewport_size({"width": width, "height": 900})
            if theme != self.view[1]:
                self.tab.emulate_media(color_scheme=theme)
            self.view = width, theme
            yield f"at {width} px, {theme}"

    def inspect(self, group):
        """Note the faults of each page of a group, and return each with its measurements."""
        paths, articles = zip(*group, strict=True)
        self.open(self.name(paths[0]))
        for formula in self.tab.evaluate(BAD_MATH):
            self.note(f"math error: {formula}")
        for view in self.switch_through_views():
            measures = json.loads(self.tab.evaluate(MEASURE_ALL, json.dumps(articles[1:])))
            for path, measure in zip(paths, measures, strict=True):
                if (overhang := measure["overhang"]) > 0:
                    self.note(f"scrolls sideways by {overhang} px {view}", self.name(path))
        return zip(paths, measures, strict=True)

    def inspect_every_page(self):
        """Check each page in each view, and then each link. Returns the problems."""
        pages = [path for path in self.site.rglob("*.html") if "_static" not in path.parts]
        links, ids = {}, {}
        for group in grouped_by_surroundings(sorted(pages)):
            for path, measure in self.inspect(group):
                links |= {urljoin(path.as_uri(), link): path for link in measure["links"]}
                ids[path] = {"", *measure["ids"]}
        for link, path in links.items():
            if link.startswith("file:") and not self.leads_somewhere(link, ids):
                self.note(f"broken link: {link}", self.name(path))
        self.tab.close()
        return self.problems

    def leads_somewhere(self, link, ids):
        address = urlsplit(link)
        path, anchor = Path(url2pathname(address.path)), unquote(address.fragment)
        return self.is_inside(link) and path.is_file() and anchor in ids.get(path, {""})
