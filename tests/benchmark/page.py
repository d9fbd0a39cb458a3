"""What a first visit to the front page fetches, and how long the reader waits."""

import gzip
import threading
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from tests.benchmark.report import table
from tests.browser import DESKTOP, HTML, NO_BROWSER, launch

VISITS = 5
MBIT_S, LATENCY_MS = 10, 40
_NOTE_WHEN_LIVE = """new MutationObserver(() => {
  if (document.querySelector('.lsa-view svg[role="img"] > *')) window.live ??= performance.now();
}).observe(document, { childList: true, subtree: true })"""
_TIMES = "[performance.getEntriesByName('first-contentful-paint')[0].startTime, live]"


@cache
def _compressed(path):
    return gzip.compress(path.read_bytes(), compresslevel=6)


class _Compressing(SimpleHTTPRequestHandler):
    def do_GET(self):
        path = Path(self.translate_path(self.path))
        if not path.is_file():
            return self.send_error(404)
        body = _compressed(path)
        self.server.sent.append((path.name, len(body)))
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(path))
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def compressing_server():
    """Serve the book with gzip. Yield its address, and a list of each sent file's name and size."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Compressing, directory=HTML)) as server:
        server.sent = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", server.sent
        finally:
            server.shutdown()


def _first_visit(browser, site):
    """The seconds until the text shows, and until the figure is drawn, with an empty cache."""
    page = browser.new_page(viewport=DESKTOP)
    page.add_init_script(_NOTE_WHEN_LIVE)
    rate = MBIT_S * 1e6 / 8
    line = {"latency": LATENCY_MS, "downloadThroughput": rate, "uploadThroughput": rate}
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    session.send("Network.emulateNetworkConditions", {"offline": False, **line})
    page.goto(f"{site}index.html")
    page.wait_for_function("window.live")
    page.wait_for_load_state("networkidle")
    times_ms = page.evaluate(_TIMES)
    page.close()
    return [time / 1000 for time in times_ms]


def section():
    with sync_playwright() as playwright, compressing_server() as (site, sent):
        if not (browser := launch(playwright)):
            raise SystemExit(NO_BROWSER)
        _first_visit(browser, site)  # the server compresses each file once
        sizes = [size / 1e6 for _, size in sent]
        visits = [_first_visit(browser, site) for _ in range(VISITS)]
        version = browser.version
    waits = [f"{median(times):.1f} ({max(times):.1f})" for times in zip(*visits, strict=True)]
    header = "Files", "Fetched (MB)", "Largest file (MB)", "Text shows (s)", "Figure is live (s)"
    row = len(sizes), f"{sum(sizes):.2f}", f"{max(sizes):.2f}", *waits
    return f"""## A first visit

The front page was served with gzip to headless Chromium {version}, with an empty cache, at
{MBIT_S} Mbit/s and {LATENCY_MS} ms of latency. Each time is the median of {VISITS} visits,
with the slowest in brackets. The largest file is Jupyter's widget manager.

{table(header, [row])}
"""
