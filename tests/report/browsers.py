"""One way to drive a tab of Chromium or of Firefox. Neither may reach the network.

Playwright drives Chromium. It cannot drive Debian's Firefox, which is spoken to over WebDriver BiDi.
"""

import base64
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

PATIENCE_S = 90
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
# Firefox's remote agent already switches off updates, telemetry and the like.
QUIET_FIREFOX = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "browser.newtabpage.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "general.smoothScroll": False,
}
WEBDRIVER_KEYS = {"Control": "\ue009", "Home": "\ue011", "ArrowUp": "\ue013"}


def find_program(*names):
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("SHAREABILITY_REQUIRE_DATA") else pytest.skip
        give_up(f"{names[0]} is not on PATH")
    return path


class Tab:
    """What the tests do to a page. `problems` collects its errors."""

    def of(self, selector, expression):
        return self.js(f"document.querySelector({json.dumps(selector)}).{expression}")

    def text(self, selector):
        return self.of(selector, "innerText")

    def box(self, selector):
        return self.of(selector, "getBoundingClientRect().toJSON()")

    def middle(self, selector):
        box = self.box(selector)
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def hover(self, selector):
        self.of(selector, "scrollIntoView({block: 'nearest'})")
        self.move(*self.middle(selector))

    def click(self, selector):
        self.hover(selector)
        self.mouse_down()
        self.mouse_up()

    def select(self, selector, value):
        self.of(selector, f"value = {json.dumps(str(value))}")
        self.of(selector, "dispatchEvent(new Event('change', {bubbles: true}))")

    def frames(self, count=2):
        """Wait until the page has been drawn that many times."""
        loop = f"for (let frame = 0; frame < {count}; frame++) await new Promise(requestAnimationFrame)"
        self.js(f"(async () => {{ {loop} }})()")

    def wait_for(self, expression):
        deadline = time.monotonic() + PATIENCE_S
        while not self.js(expression):
            assert time.monotonic() < deadline, f"{expression} never became true"
            time.sleep(0.05)


class ChromiumTab(Tab):
    def __init__(self, page):
        self.page, self.problems = page, []
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("console", self._note_message)
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("request", self._note_request)

    def _note_message(self, message):
        if message.type == "error":
            self.problems.append(message.text)

    def _note_request(self, request):
        if not request.url.startswith(("file:", "data:", "blob:")):
            self.problems.append(request.url)

    def open(self, path):
        self.page.goto(path.as_uri())

    def back(self):
        self.page.go_back()

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})

    def js(self, expression):
        return self.page.evaluate(expression)

    def move(self, left, top):
        self.page.mouse.move(left, top)

    def mouse_down(self):
        self.page.mouse.down()

    def mouse_up(self):
        self.page.mouse.up()

    def key_down(self, key):
        self.page.keyboard.down(key)

    def key_up(self, key):
        self.page.keyboard.up(key)

    def wheel(self, left, top, pixels):
        self.move(left, top)
        self.page.mouse.wheel(0, pixels)

    def pdf(self):
        return self.page.pdf(format="A4")


class FirefoxTab(Tab):
    def __init__(self, socket):
        self.socket, self.problems, self.commands = socket, [], 0
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self.context = self._send("browsingContext.create", type="tab")["context"]

    def _send(self, method, **params):
        self.commands += 1
        self.socket.send(json.dumps({"id": self.commands, "method": method, "params": params}))
        while True:
            message = json.loads(self.socket.recv(PATIENCE_S))
            if message.get("id") == self.commands:
                assert message["type"] == "success", message
                return message["result"]
            if message.get("method") == "log.entryAdded" and message["params"]["level"] == "error":
                self.problems.append(message["params"]["text"])

    def _act(self, device, **action):
        source = {"type": device, "id": device, "actions": [action]}
        self._send("input.performActions", context=self.context, actions=[source])

    def open(self, path):
        self._send("browsingContext.navigate", context=self.context, url=path.as_uri(), wait="complete")

    def back(self):
        self._send("browsingContext.traverseHistory", context=self.context, delta=-1)
        self.wait_for("document.readyState === 'complete'")

    def resize(self, width, height):
        self._send(
            "browsingContext.setViewport", context=self.context, viewport={"width": width, "height": height}
        )

    def js(self, expression):
        as_json = f"Promise.resolve({expression}).then((value) => JSON.stringify(value ?? null))"
        target = {"context": self.context}
        outcome = self._send("script.evaluate", expression=as_json, target=target, awaitPromise=True)
        assert outcome["type"] == "success", outcome["exceptionDetails"]["text"]
        return json.loads(outcome["result"]["value"])

    def move(self, left, top):
        self._act("pointer", type="pointerMove", x=round(left), y=round(top))

    def mouse_down(self):
        self._act("pointer", type="pointerDown", button=0)

    def mouse_up(self):
        self._act("pointer", type="pointerUp", button=0)

    def key_down(self, key):
        self._act("key", type="keyDown", value=WEBDRIVER_KEYS.get(key, key))

    def key_up(self, key):
        self._act("key", type="keyUp", value=WEBDRIVER_KEYS.get(key, key))

    def wheel(self, left, top, pixels):
        self._act("wheel", type="scroll", x=round(left), y=round(top), deltaX=0, deltaY=pixels)

    def pdf(self):
        printed = self._send(
            "browsingContext.print", context=self.context, page={"width": 21, "height": 29.7}
        )
        return base64.b64decode(printed["data"])


@contextmanager
def chromium():
    """Yield Playwright's browser."""
    program = find_program("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_CHROMIUM)


@contextmanager
def chromium_tab(_profile):
    with chromium() as browser:
        yield ChromiumTab(browser.new_page())


@contextmanager
def firefox_tab(profile):
    program = find_program("firefox-esr", "firefox")
    preferences = (
        f"user_pref({json.dumps(key)}, {json.dumps(value)});" for key, value in QUIET_FIREFOX.items()
    )
    (profile / "user.js").write_text("\n".join(preferences))
    command = [program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    log = profile / "firefox.log"
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            with connect(f"{_address_in(log, process)}/session", proxy=None, max_size=None) as socket:
                yield FirefoxTab(socket)
        finally:
            process.terminate()


def _address_in(log, process):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := re.search(r"BiDi listening on (ws://127\.0\.0\.1:\d+)\n", log.read_text())):
        assert process.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.1)
    return found[1]
