"""The workbench in a real browser, on a laptop's screen, worked as a user would work it."""

import os
import re
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from serving import accepted, zipped

PATIENCE_MS = 120_000


class Desk:
    def __init__(self, page, client):
        self.page, self.client = page, client

    def open(self, folder, data, *extras):
        """A study on a flat bed 10 m deep."""
        self.study = accepted(self.client.post("/studies", files=zipped(folder, data, *extras)))["id"]
        self.page.goto(f"/?study={self.study}")
        self.settle()

    def stored(self):
        study = re.search(r"study=(\w+)", self.page.url)[1]
        return accepted(self.client.get(f"/studies/{study}"))["study"]

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).first

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def field(self, *path):
        return self.page.locator("""[data-path='["{}"]']""".format('","'.join(map(str, path)))).last

    def type(self, text, *path):
        self.field(*path).locator("input").first.fill(text)
        self.page.keyboard.press("Enter")

    def settle(self, status="current"):
        expect(self.page.locator("body")).to_have_attribute("data-status", status)

    def volume(self):
        self.settle()
        return int(re.sub(r"\D", "", self.page.locator("#volume").inner_text()))

    def bed(self):
        self.page.wait_for_selector("img.bed")
        self.page.wait_for_timeout(700)  # A finer sheet is asked for only after a pause.
        self.page.wait_for_selector(".map:not(.loading):not(:has(.leaflet-zoom-anim))")

    def under(self, pixel):
        """The easting and northing that the chart shows for the pointer."""
        self.page.mouse.move(*map(float, pixel))
        east, north = re.search(r"E (\S+)\s+N (\S+)", self.page.locator(".readout").inner_text()).groups()
        return np.array([float(re.sub(r"\D", "", text)) for text in (east, north)])

    def pixel(self, point):
        box = self.page.locator(".map").bounding_box()
        first, last = np.array([[box["x"] + 60, box["y"] + 160], [box["x"] + 600, box["y"] + 460]])
        start, end = self.under(first), self.under(last)
        return (first + (np.array(point) - start) / (end - start) * (last - first)).tolist()

    def drag(self, label, point):
        target = self.pixel(point)
        self.page.locator(".map").get_by_role("button", name=label, exact=True).hover()
        self.page.mouse.down()
        self.page.mouse.move(*target, steps=4)
        self.page.mouse.up()

    def clipped(self):
        """The text that its box cuts off, or that pushes a panel sideways."""
        return self.page.evaluate("""() => [...document.querySelectorAll(
            "html, .top, .inputs, .inputs .scroll, .results, .results .scroll, .profiles, .label, button, dd, summary")]
            .filter((node) => node.clientWidth && node.scrollWidth > node.clientWidth + 1)
            .map((node) => node.textContent.slice(0, 60))""")

    def look(self, name):
        """With WORKBENCH_SHOTS naming a folder, each step's screenshot is kept there."""
        assert self.clipped() == []
        if folder := os.environ.get("WORKBENCH_SHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"))


@cache
def window(browser, address, locale):
    """Opening one costs Chromium two seconds, so the tests share it, each in a tab. It closes with the browser."""
    screen = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
    context = browser.new_context(**screen, locale=locale, base_url=address)
    context.set_default_timeout(PATIENCE_MS)
    context.new_page()  # Holds the window open.
    return context


@contextmanager
def desk_at(browser, client, locale="en-GB"):
    """Fails if the page throws, lacks a phrase, breaks its content policy, or asks anything of another address."""
    address = str(client.base_url.copy_with(path="/"))
    expect.set_options(timeout=PATIENCE_MS)
    page, troubles, own = window(browser, address, locale).new_page(), [], (address, "data:", "blob:")

    def heard(message):
        if message.type == "error" and not re.search(r"status of 4\d\d", message.text):
            troubles.append(message.text)

    page.on("console", heard)
    page.on("pageerror", lambda error: troubles.append(str(error)))
    page.on("request", lambda sent: None if sent.url.startswith(own) else troubles.append(sent.url))
    try:
        yield Desk(page, client)
    finally:
        if page.url.startswith(address):
            page.evaluate("localStorage.clear()")
        page.close()
    assert troubles == []
