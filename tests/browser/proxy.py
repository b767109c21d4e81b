"""A small reverse proxy on loopback, which serves the app in a folder."""

import re
import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer

NOT_FOUND = b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"


@contextmanager
def proxying(port, folder, *, strips, blocked=None):
    """Yields the folder's address. With `strips`, the app at `port` never sees the folder's name."""

    class Forward(StreamRequestHandler):
        def handle(self):
            head = b""
            while (line := self.rfile.readline()).strip():
                head += line
            path = head.split()[1].decode() if head else ""
            if not re.match(rf"{folder}([/?]|$)", path) or (blocked and blocked in path):
                self.wfile.write(NOT_FOUND)
                return
            if strips:
                head = re.sub(rf"{folder}/?".encode(), b"/", head, count=1)
            if b"upgrade: websocket" not in head.lower():  # one request a connection, so that each is looked at
                head = re.sub(rb"(?im)^connection:.*\n", b"", head) + b"Connection: close\r\n"
            with socket.create_connection(("127.0.0.1", port)) as app:
                app.sendall(head + b"\r\n")
                threading.Thread(target=_pass_on, args=(self.rfile.read1, app), daemon=True).start()
                _pass_on(app.recv, self.connection)

    with ThreadingTCPServer(("127.0.0.1", 0), Forward, bind_and_activate=False) as proxy:
        proxy.daemon_threads = True
        proxy.request_queue_size = 100  # a page asks for dozens of scripts at once
        proxy.server_bind()
        proxy.server_activate()
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_address[1]}{folder}"
        finally:
            proxy.shutdown()


def _pass_on(receive, to):
    with suppress(OSError, ValueError):  # either side may hang up at any time
        while data := receive(65536):
            to.sendall(data)
        to.shutdown(socket.SHUT_RDWR)
