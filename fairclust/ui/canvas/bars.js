// Shows the two bars of figures/bars.py, and joins each of their segments to its people in the picture.
const RING = 11; // pixels

export class Bars {
  constructor(board) {
    Object.assign(this, { board, root: board.part("comparison"), html: "", lit: null });
    for (const type of ["pointermove", "pointerdown"]) this.root.addEventListener(type, (event) => this.point(event));
    this.root.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.point(event));
  }

  // The markup is the template's, which escapes users' text.
  show(html) {
    if (html === this.html) return;
    this.light(null);
    this.root.innerHTML = this.html = html;
  }

  point({ target }) {
    const { board } = this;
    const index = target.dataset.segment === undefined ? null : Number(target.dataset.segment);
    this.light(index);
    board.tip(board.picture.segments[index]?.tip, index === null ? null : this.pixels()[0]);
  }

  // The other way round: a member's mark lights its segment.
  lightMark(mark) {
    const { picture, scene } = this.board;
    const isAt = (places, i) => places[i] === mark.place[0] && (scene.mode === "line" || places[i + 1] === mark.place[1]);
    const holds = ({ places, shape }) => shape === mark.layer.shape && places.some((_, i) => i % 2 === 0 && isAt(places, i));
    const index = mark ? picture.segments.findIndex(holds) : -1;
    this.light(index < 0 ? null : index);
  }

  light(index) {
    if (index === this.lit) return;
    this.lit = index;
    this.root.dataset.lit = index !== null;
    for (const segment of this.root.querySelectorAll("[data-segment]")) {
      segment.classList.toggle("lit", Number(segment.dataset.segment) === index);
    }
    this.board.repaint();
  }

  // Of the people in the lit segment.
  pixels() {
    const { viewport, scene, picture } = this.board;
    const { places, shape } = picture.segments[this.lit];
    const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
    let spots = pairs(places);
    // On a line people are stacked above their place, and may be binned.
    const members = scene.mode === "line" && scene.layers.find((layer) => layer.type === "marks" && layer.shape === shape);
    if (members) {
      const marks = pairs(members.places);
      const nearest = (x) => marks.reduce((best, [u]) => (Math.abs(u - x) < Math.abs(best - x) ? u : best), Infinity);
      const columns = new Set(spots.map(([x]) => nearest(x)));
      spots = marks.filter(([x]) => columns.has(x));
    }
    return spots.map(([x, y]) => [viewport.x(x), viewport.y(y)]);
  }

  paint(painter) {
    if (this.lit === null || this.board.playing || !this.board.picture.segments[this.lit]) return;
    for (const [x, y] of this.pixels()) {
      for (const size of [RING, RING + 1.5]) painter.mark({ outline: "ink" }, x, y, size);
    }
  }
}
