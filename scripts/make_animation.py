"""Write the README's animation of a drag. Run as `python -m scripts.make_animation`."""

from io import BytesIO

import numpy as np
from PIL import Image

from scripts.driving import ROOT, App, chromium, serving

MOVES = 22
MOVE = 90  # milliseconds that a frame of the drag is shown
REST = 1800  # and one before or after it


def frame(app: App) -> Image.Image:
    app.verdict.and_(app.page.locator('[aria-busy="false"]')).wait_for()
    return Image.open(BytesIO(app.board.screenshot())).convert("RGB")


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        app = App(browser, server.url, width=1200, height=720).open()
        library = max(app.marks("center"))
        [site] = app.marks("star")
        frames = [frame(app)]
        app.page.mouse.move(*library)
        app.page.mouse.down()
        for x, y in np.linspace(library, site, MOVES + 1)[1:]:
            app.page.mouse.move(x, y)
            app.page.wait_for_timeout(MOVE)
            frames.append(frame(app))
        app.page.mouse.up()
        app.settle()
        frames.append(frame(app))
    first, *rest = frames
    first.save(
        ROOT / "docs" / "pictures" / "drag.gif",
        save_all=True,
        append_images=rest,
        duration=[REST, *[MOVE] * MOVES, REST],
        loop=0,
    )
