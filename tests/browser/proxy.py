"""Reverse proxies on loopback that serve the app in a folder: a small one, and nginx as the manual sets it up."""

import re
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer

from scripts.driving import ROOT, free_port, serving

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


@contextmanager
def nginx_as_in_the_manual(port, folder, password):
    """Yields the site's address. Only the ports and the folder of its files differ from the recipe."""
    site = re.search(r"```nginx\n(.*?)```", (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8"), re.S)[1]
    site = site.replace("/etc/nginx", str(folder)).replace(":8501", f":{port}")
    own_port = free_port()
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log off; {paths}\n{site.replace('listen 443', f'listen 127.0.0.1:{own_port}')} }}"
    )

    def openssl(*arguments):
        return subprocess.run(["openssl", *arguments], cwd=folder, check=True, capture_output=True, text=True).stdout

    files = ["-keyout", "example.org.key", "-out", "example.org.crt"]
    openssl("req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=example.org", *files)
    (folder / "fairclust.passwords").write_text(f"class:{openssl('passwd', '-apr1', password)}")
    with serving(["nginx", "-e", "stderr", "-c", str(folder / "nginx.conf")], port=own_port):
        yield f"https://127.0.0.1:{own_port}/fair"
