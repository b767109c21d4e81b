"""Check that a command starts the app. Run as `python -m scripts.check_start COMMAND...`, with {port} for its port."""

import sys
from urllib.request import ProxyHandler, build_opener

from scripts.driving import serving

if __name__ == "__main__":
    with serving(sys.argv[1:]) as server, build_opener(ProxyHandler({})).open(server.url, timeout=60) as page:
        print(f"The app answered at {server.url} with the status {page.status}.")
