// Selects centers and moves them with the arrow keys.
import { FINGERTIP } from "./pointer.js";

const KEY_STEP = 14; // pixels: beyond the reach of a site that the center has snapped to
const FEW_PEOPLE = 60;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Keyboard {
  constructor(board) {
    Object.assign(this, { board, index: null, place: null });
  }

  marks(...grabs) {
    return this.board.scene.layers.filter((layer) => grabs.includes(layer.grab));
  }

  get selected() {
    return this.index === null ? null : this.marks("center")[this.index];
  }

  // True if the key was used.
  press({ key, shiftKey }) {
    const { board } = this;
    const tool = board.tool && board.data.tools.find(({ drags }) => drags.includes("center"));
    const count = this.marks("center").length;
    if (!tool || !count) return false;
    if (key === "Enter" || key === " ") this.index = ((this.index ?? (shiftKey ? 0 : -1)) + (shiftKey ? count - 1 : 1)) % count;
    else if (key === "Escape") this.index = null;
    else if (ARROWS[key] && this.selected) return this.move(tool, ARROWS[key], shiftKey ? 4 : 1);
    else return false;
    this.place = null;
    return true;
  }

  move(tool, [right, down], steps) {
    const { board } = this;
    const { viewport } = board;
    // Keys can come faster than pictures, so each step starts where the last one was sent.
    const from = (board.memory.pending.length && this.place) || [...this.selected.places];
    const [x, y] = [viewport.x(from[0]), viewport.y(from[1])];
    let to = viewport.place([x + right * steps * KEY_STEP, y + down * steps * KEY_STEP]);
    if (board.data.jumps) {
      const taken = new Set(this.marks("center").map((layer) => layer.places.join()));
      const sites = this.marks("site", "vertex");
      let least = Infinity;
      for (const { places } of sites.length ? sites : this.marks("agent")) {
        for (let i = 0; i < places.length; i += 2) {
          const [dx, dy] = [viewport.x(places[i]) - x, viewport.y(places[i + 1]) - y];
          const [ahead, aside] = [dx * right + dy * down, Math.abs(dx * down + dy * right)];
          const place = [places[i], places[i + 1]];
          if (ahead > 1 && ahead + 2 * aside < least && !taken.has(place.join())) [least, to] = [ahead + 2 * aside, place];
        }
      }
      if (least === Infinity) return true;
    } else if (steps === 1) to = this.personOnTheWay([x, y], [right, down]) ?? to;
    this.place = to;
    board.finish({ tool: tool.name, path: [from, to], grab: "center", center: this.index, reach: FINGERTIP / viewport.scaleX });
    return true;
  }

  // The one fair place is often someone's home, so a step among few people never passes over one.
  personOnTheWay([x, y], [right, down]) {
    const { viewport, scene } = this.board;
    const coordinates = this.marks("agent").flatMap(({ places }) => [...places.slice(0, 2 * FEW_PEOPLE + 2)]);
    if (coordinates.length > 2 * FEW_PEOPLE) return null;
    let [least, found] = [KEY_STEP, null];
    for (let i = 0; i < coordinates.length; i += 2) {
      const dx = viewport.x(coordinates[i]) - x;
      const dy = scene.mode === "line" ? 0 : viewport.y(coordinates[i + 1]) - y;
      const ahead = dx * right + dy * down;
      const isInLine = Math.abs(dx * down + dy * right) < KEY_STEP / 2;
      if (isInLine && ahead > 1 && ahead < least) [least, found] = [ahead, viewport.place([x + dx, y + dy])];
    }
    return found;
  }

  paint(painter) {
    const { selected, board } = this;
    if (!selected) return;
    const [x, y] = selected.places;
    painter.mark({ outline: "ink" }, board.viewport.x(x), board.viewport.y(y) - selected.lift, selected.size + 9);
  }
}
