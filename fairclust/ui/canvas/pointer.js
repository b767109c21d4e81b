// Turns mouse, pen and touch into pans, zooms and gestures.
import { sizeOf } from "./unpack.js";

export const FINGERTIP = 12; // pixels
const TOUCH_REACH = 26; // pixels within which a finger takes hold of a center
const BRUSH = 2.2 * FINGERTIP;
const GRAB_ORDER = { center: 0, site: 5, vertex: 6, agent: 6, star: 7, "": 7 }; // a handicap in pixels

export class Pointer {
  constructor(board, canvas) {
    Object.assign(this, { board, canvas, fingers: new Map(), press: null, draft: null });
    canvas.addEventListener("pointerdown", (event) => this.down(event));
    canvas.addEventListener("pointermove", (event) => this.move(event));
    canvas.addEventListener("pointerup", (event) => this.up(event));
    canvas.addEventListener("pointercancel", (event) => this.cancel(event));
    canvas.addEventListener("pointerleave", () => this.hover(null));
    canvas.addEventListener("touchstart", (event) => this.touch(event), { passive: false });
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  pixel(event) {
    const box = this.canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top].map((offset) => offset / this.board.data.zoom);
  }

  // A finger that has taken hold of something, and a second finger, do not scroll the page.
  touch(event) {
    if (event.touches.length > 1 || (this.press && !this.pans(this.press))) event.preventDefault();
  }

  // The nearest mark under a pixel, among the layers that `wanted` accepts.
  markAt([x, y], wanted, centerReach = 0) {
    const { viewport, scene } = this.board;
    let best = null;
    for (const layer of scene.layers) {
      if (layer.type !== "marks" || !wanted(layer)) continue;
      for (let index = 0; 2 * index < layer.places.length; index++) {
        const place = [layer.places[2 * index], layer.places[2 * index + 1]];
        const gap = Math.hypot(viewport.x(place[0]) - x, viewport.y(place[1]) - layer.lift - y);
        const rank = gap + (layer.grab === "center" ? -FINGERTIP : GRAB_ORDER[layer.grab]);
        const reach = Math.max(FINGERTIP * 0.75, sizeOf(layer, index) + 4, layer.grab === "center" ? centerReach : 0);
        if (gap <= reach && !(best?.rank < rank)) best = { layer, index, place, rank };
      }
    }
    return best;
  }

  down(event) {
    if (event.button > 1) return;
    const pixel = this.pixel(event);
    this.canvas.setPointerCapture(event.pointerId);
    this.fingers.set(event.pointerId, pixel);
    const tool = event.button === 0 && pixel[1] < this.board.viewport.height ? this.board.tool : null;
    const takes = (layer) => (tool.name === "grow" ? ["agent", "vertex"].includes(layer.grab) : layer.grab && (layer.grab !== "star" || tool.drags.includes("star")));
    const onlyMoves = tool?.name === "move" || this.board.data.intro; // so a near miss cannot have meant anything else
    const mark = tool && this.markAt(pixel, takes, onlyMoves && event.pointerType === "touch" ? TOUCH_REACH : 0);
    this.press = this.fingers.size > 1 ? null : { tool, mark, start: pixel, pixels: [pixel], moved: false };
    this.dropDraft();
    this.board.tip(null);
  }

  move(event) {
    const { board, press } = this;
    const pixel = this.pixel(event);
    const last = this.fingers.get(event.pointerId);
    if (!last) return this.hover(pixel);
    this.fingers.set(event.pointerId, pixel);
    if (this.fingers.size === 2) {
      const other = [...this.fingers].find(([id]) => id !== event.pointerId)[1];
      const spread = ([x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
      board.viewport.zoom(spread(pixel) / spread(last), [(pixel[0] + other[0]) / 2, (pixel[1] + other[1]) / 2]);
      board.viewport.pan((pixel[0] - last[0]) / 2, (pixel[1] - last[1]) / 2);
    } else if (press) {
      press.moved ||= Math.hypot(pixel[0] - press.start[0], pixel[1] - press.start[1]) > 4;
      press.now = pixel;
      if (!press.moved) return;
      if (this.pans(press)) board.viewport.pan(pixel[0] - last[0], pixel[1] - last[1]);
      if (press.tool?.stroke === "brush") this.extend(press.pixels, pixel);
      if (this.movesMark(press)) board.live.ask((this.draft = board.numbered(this.gesture(press, pixel))));
    }
    board.repaint();
  }

  // A fast stroke arrives as few points; fill in between them.
  extend(pixels, [x, y]) {
    for (;;) {
      const [u, v] = pixels.at(-1);
      const gap = Math.hypot(x - u, y - v);
      if (gap < FINGERTIP) return;
      pixels.push([u + ((x - u) * FINGERTIP) / gap, v + ((y - v) * FINGERTIP) / gap]);
    }
  }

  pans({ tool, mark }) {
    return !(tool?.stroke === "brush" || (mark && (tool.stroke === "link" || tool.drags.includes(mark.layer.grab))));
  }

  movesMark(press) {
    return press.moved && !this.pans(press) && !press.tool.stroke;
  }

  // What the press amounts to, if it ends at this pixel.
  gesture({ tool, mark, moved, start, pixels }, end) {
    const { viewport } = this.board;
    // Where a mark is drawn beside its place, it may be dropped by the place or by where it would be drawn.
    const onto = moved && mark?.layer.lift ? this.markAt(end, (layer) => layer.grab === "vertex") : null;
    let path = [mark && !(tool.ghost && !moved && mark.layer.grab !== "vertex" && !mark.layer.lift) ? mark.place : viewport.place(start)];
    if (moved && tool.stroke === "brush") path = [...pixels, end].map((pixel) => viewport.place(pixel));
    else if (moved) path.push(onto?.place ?? viewport.place([end[0], end[1] + mark.layer.lift]));
    return { tool: tool.name, path, grab: mark?.layer.grab, reach: FINGERTIP / viewport.scaleX, ghost: tool.ghost && !moved };
  }

  up(event) {
    const { board, press } = this;
    const end = this.pixel(event);
    this.draft = null;
    this.cancel(event);
    if (!press?.tool || (press.moved && this.pans(press))) return;
    // A click on the ★ or on a center asks what it is, and draws no one underneath.
    const asked = press.tool.ghost && !press.moved && this.markAt(end, (layer) => ["star", "center"].includes(layer.grab));
    if (asked) return board.tip(asked.layer.tips[asked.index], end);
    const gesture = this.gesture(press, end);
    if (!this.movesMark(press)) return board.send(gesture);
    if (!board.live.picture) {
      const { layer, index } = press.mark; // it stays where it was dropped, under a verdict that has faded
      layer.places.set(gesture.path[1].slice(0, board.scene.mode === "plane" ? 2 : 1), 2 * index);
    }
    board.finish(gesture);
  }

  cancel(event) {
    this.fingers.delete(event.pointerId);
    this.press = null;
    this.dropDraft();
    this.board.repaint();
  }

  dropDraft() {
    if (!this.draft) return;
    this.draft = null;
    this.board.live.end();
    this.board.refresh();
  }

  hover(pixel) {
    const { board } = this;
    const mark = pixel && this.markAt(pixel, (layer) => layer.tips || layer.grab);
    board.bars.lightMark(mark);
    board.tip(mark?.layer.tips?.[mark.index], pixel);
    this.canvas.style.cursor = board.tool?.drags.includes(mark?.layer.grab) ? "grab" : board.tool ? "crosshair" : "default";
  }

  // Until the picture has been clicked the wheel scrolls the page, as it does everywhere else.
  wheel(event) {
    if (!event.ctrlKey && !this.canvas.matches(":focus")) return;
    event.preventDefault();
    this.board.viewport.zoom(Math.exp(-event.deltaY / (event.deltaMode ? 12 : 400)), this.pixel(event));
    this.board.repaint();
  }

  paint(painter) {
    const { press } = this;
    if (!press?.moved || this.pans(press)) return;
    const { mark, tool, now, start } = press;
    if (tool.stroke === "brush") {
      painter.context.beginPath();
      for (const [x, y] of press.pixels) painter.outline("circle", x, y, BRUSH);
      painter.ink({ color: "muted", opacity: 0.25 });
    } else {
      painter.rule([start, now], "muted", true);
      if (!tool.stroke) painter.mark({ ...mark.layer, opacity: this.board.live.picture ? 0.35 : 1 }, ...now, sizeOf(mark.layer, mark.index) + 1);
    }
  }
}
