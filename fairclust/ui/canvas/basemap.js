// The map under a plan (figures/basemap.py). It is fetched once, and kept as paths and as two ready-drawn sheets.
import { belowPage } from "./tab.js";
import { numbers } from "./unpack.js";

const { document, Image, Path2D } = globalThis;
const TILE = 256; // pixels
const DEEPEST = 19;
const MOST_TILES = 400; // that are remembered
const LONGEST_FETCH = 15000; // milliseconds, after which the page is asked for the map

function pathsOf({ places, sizes, owners, ...look }) {
  const [points, counts, rows] = [places, sizes, owners].map(numbers);
  const [whole, byOwner] = [new Path2D(), []];
  for (let line = 0, at = 0; line < counts.length; line++) {
    const own = look.isAreas ? (byOwner[rows[line]] ??= new Path2D()) : whole;
    for (let i = 0; i < counts[line]; i++, at += 2) own[i ? "lineTo" : "moveTo"](points[at], points[at + 1]);
  }
  byOwner.forEach((path) => whole.addPath(path));
  return { ...look, whole, byOwner };
}

export class BaseMap {
  constructor(address) {
    Object.assign(this, { address, under: [], over: [], areas: null, grid: null, sheets: {}, tiles: new Map(), failed: false });
    fetch(belowPage(address), { signal: AbortSignal.timeout(LONGEST_FETCH) })
      .then((response) => response.json())
      .then((content) => this.fill(content))
      .catch(() => (this.unreachable = true))
      .then(() => this.loaded());
  }

  fill({ under, over, areas, grid }) {
    this.areas = areas && pathsOf({ ...areas, isAreas: true });
    this.grid = grid && { bounds: grid.bounds, places: numbers(grid.places) };
    Object.assign(this, { under: under.map(pathsOf), over: [...(areas ? [this.areas] : []), ...over.map(pathsOf)], sheets: {}, ready: true });
  }

  // Draws in the picture's plane. `draw` is told how long a pixel is there.
  static inPlane(context, viewport, draw) {
    context.save();
    context.transform(viewport.scaleX, 0, 0, -viewport.scaleY, viewport.x(0), viewport.y(0));
    draw(1 / viewport.scaleX);
    context.restore();
  }

  // `name` is "under" or "over" the shading of the areas. A sheet is drawn again only when the view has changed.
  paint(name, { context, viewport, colors }) {
    if (!this[name].length) return;
    const { width, height } = context.canvas;
    const state = JSON.stringify([width, height, viewport.x(0), viewport.y(0), viewport.scaleX, colors.paper]);
    if (this.sheets[name]?.state !== state) {
      const sheet = Object.assign(this.sheets[name]?.sheet ?? document.createElement("canvas"), { width, height });
      const own = sheet.getContext("2d");
      own.setTransform(context.getTransform());
      BaseMap.inPlane(own, viewport, (pixel) => {
        for (const { whole, color, outline, width } of this[name]) {
          Object.assign(own, { fillStyle: colors[color], strokeStyle: colors[outline], lineWidth: width * pixel, lineJoin: "bevel" });
          if (color) own.fill(whole);
          if (outline) own.stroke(whole);
        }
      });
      this.sheets[name] = { state, sheet };
    }
    context.save();
    context.resetTransform();
    context.drawImage(this.sheets[name].sheet, 0, 0);
    context.restore();
  }

  // The pixel of a point of Web Mercator's unit square.
  pixel(viewport, x, y) {
    const { bounds: [left, top, right, bottom], places } = this.grid;
    const cells = Math.sqrt(places.length / 2) - 1;
    const [u, v] = [((x - left) / (right - left)) * cells, ((y - top) / (bottom - top)) * cells];
    const [i, j] = [u, v].map((value) => Math.max(0, Math.min(cells - 1, Math.floor(value))));
    const mix = (a, b, share) => a + (b - a) * share;
    const along = (row, axis) => mix(places[2 * (row * (cells + 1) + i) + axis], places[2 * (row * (cells + 1) + i + 1) + axis], u - i);
    const [across, up] = [0, 1].map((axis) => mix(along(j, axis), along(j + 1, axis), v - j));
    return [viewport.x(across), viewport.y(up)];
  }

  // Street tiles, from an address that the user has switched on. Only those in view are asked for.
  paintTiles(template, { context, viewport }) {
    if (!this.grid) return;
    const [left, top, right, bottom] = this.grid.bounds;
    const visit = (z, x, y) => {
      const size = 2 ** -z;
      if (x * size > right || (x + 1) * size < left || y * size > bottom || (y + 1) * size < top) return;
      const corners = [[0, 0], [1, 0], [0, 1], [1, 1]].map(([u, v]) => this.pixel(viewport, (x + u) * size, (y + v) * size));
      const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
      const isPlaced = size < (right - left) / 2;
      if (isPlaced && (Math.max(...xs) < 0 || Math.min(...xs) > viewport.width || Math.max(...ys) < 0 || Math.min(...ys) > viewport.height)) return;
      if (z < DEEPEST && (!isPlaced || Math.hypot(xs[1] - xs[0], ys[1] - ys[0]) > TILE * 1.4)) {
        for (const [u, v] of [[0, 0], [1, 0], [0, 1], [1, 1]]) visit(z + 1, 2 * x + u, 2 * y + v);
        return;
      }
      const image = this.tile(template.replace("{z}", z).replace("{x}", (x + 2 ** z) % 2 ** z).replace("{y}", y));
      if (!image.complete || !image.naturalWidth) return;
      context.save();
      context.transform(xs[1] - xs[0], ys[1] - ys[0], xs[2] - xs[0], ys[2] - ys[0], xs[0], ys[0]);
      context.drawImage(image, -0.002, -0.002, 1.004, 1.004);
      context.restore();
    };
    for (const turn of [-1, 0, 1]) visit(0, turn, 0);
  }

  tile(address) {
    if (!this.tiles.has(address)) {
      const settle = (failed) => () => Object.assign(this, { failed }).loaded();
      // The page's own address may hold the whole instance, so the server is told only its origin.
      this.tiles.set(address, Object.assign(new Image(), { referrerPolicy: "origin", onload: settle(false), onerror: settle(true), src: address }));
      if (this.tiles.size > MOST_TILES) this.tiles.delete(this.tiles.keys().next().value);
    }
    return this.tiles.get(address);
  }
}
