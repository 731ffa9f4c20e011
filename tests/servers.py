"""A server on loopback that gives set replies in turn, and repeats the last."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    retry_after: str | None = None
    missing: int = 0
    """How many more bytes are promised than sent."""
    location: str | None = None


class Request(NamedTuple):
    headers: dict
    body: str


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        replies, requests = self.server.replies, self.server.requests
        reply = replies[min(len(requests), len(replies) - 1)]
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        requests.append(Request(dict(self.headers), body.decode()))
        self.send_response(reply.status)
        self.send_header("Content-Length", str(len(reply.body) + reply.missing))
        if reply.retry_after:
            self.send_header("Retry-After", reply.retry_after)
        if reply.location:
            self.send_header("Location", reply.location)
        self.end_headers()
        self.wfile.write(reply.body)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


class Server(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/api"
        self.replies, self.requests, self.pauses_s = [Reply()], [], []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
