// Paints a scene's layers. What they mean is decided in Python (figures/).
import { BaseMap } from "./basemap.js";
import { sizeOf } from "./unpack.js";

const LEGEND_ROW = 20;
// Pixels. The key leaves the top corners to the buttons, and the bottom to the scale bar.
const KEY = { top: 44, bottom: 36, margin: 8, indent: 22, row: 16, narrowest: 110 };

const figure = (value) => Number(value.toPrecision(12)).toLocaleString("en", { maximumSignificantDigits: 12 });

function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return [5, 2, 1].find((step) => step * power <= most * 1.000001) * power;
}

export class Painter {
  // `look` holds the colours, shapes and style of figures/marks.py.
  constructor(context, viewport, look, font) {
    Object.assign(this, { context, viewport, font }, look);
    context.font = `${this.style.font}px ${font}`;
    context.textBaseline = "middle";
    context.lineJoin = "round";
  }

  // `radius`, if given, replaces that of the growing balls.
  scene(scene, radius, base, tiles) {
    const { viewport } = this;
    // No name lies under one of these.
    const landmarks = scene.layers.filter(({ grab, shape, number }) => grab === "center" || shape === "star" || number);
    this.labelled = landmarks.map(({ places: [x, y], lift, size }) => [viewport.x(x), viewport.y(y) - lift, size]);
    if (scene.mode !== "plane") this.axis(scene);
    base?.paint("under", this);
    if (tiles) base?.paintTiles(tiles.address, this);
    for (const layer of scene.layers) if (layer.type === "regions" && base?.areas) this.shade(layer, base.areas.byOwner, tiles ? 0.7 : 1);
    if (!tiles) base?.paint("over", this);
    for (const layer of scene.layers.filter(({ type, opacity, edge }) => type !== "regions" && (opacity !== 0 || edge))) {
      this.context.save();
      this[layer.type](layer, radius);
      this.context.restore();
    }
    if (scene.mode === "plane" && scene.unit !== null) this.scaleBar(scene.unit);
    this.lacksKey = scene.key.length > 0 && !this.key(scene);
  }

  shade({ places: rows, color, opacity }, areas, fade) {
    const { context } = this;
    BaseMap.inPlane(context, this.viewport, () => {
      Object.assign(context, { fillStyle: this.colors[color], globalAlpha: opacity * fade });
      for (const row of rows) if (areas[row]) context.fill(areas[row]);
    });
  }

  outline(shape, x, y, across, up = across) {
    const { context } = this;
    const corners = this.shapes[shape];
    context.moveTo(x + across * (corners?.at(-1)[0] ?? 1), y + up * (corners?.at(-1)[1] ?? 0));
    if (corners) for (const [u, v] of corners) context.lineTo(x + across * u, y + up * v);
    else context.ellipse(x, y, across, up, 0, 0, 2 * Math.PI);
  }

  ink({ color, outline, opacity = 1 }) {
    const { context } = this;
    context.globalAlpha = opacity;
    context.fillStyle = this.colors[color];
    context.strokeStyle = this.colors[outline];
    context.lineWidth = this.style.outline;
    if (color) context.fill();
    if (outline) context.stroke();
    context.globalAlpha = 1;
  }

  mark(look, x, y, size) {
    this.context.beginPath();
    this.outline(look.shape, x, y, size);
    this.ink(look);
    if (look.number) this.number(look.number, x, y, look.number_color);
  }

  number(number, x, y, color) {
    const { context } = this;
    context.save();
    context.font = `bold ${this.style.number}px ${this.font}`;
    Object.assign(context, { textAlign: "center", fillStyle: this.colors[color] });
    context.fillText(number, x, y + 1);
    context.restore();
  }

  // The names of the numbered marks, in the room that the map leaves at its sides. False if there is too little.
  key({ key, extent }) {
    const { context, viewport } = this;
    const sides = [[0, viewport.x(extent[0])], [viewport.x(extent[2]), viewport.width]]
      .map(([left, right]) => ({ x: Math.max(left, 0) + KEY.margin, width: Math.min(right, viewport.width) - Math.max(left, 0) - 2 * KEY.margin }))
      .filter(({ width }) => width >= KEY.narrowest);
    const rows = Math.floor((viewport.height - KEY.top - KEY.bottom) / KEY.row);
    context.save();
    context.font = `${this.style.number}px ${this.font}`;
    const columns = [3, 2, 1].map((most) => this.keyColumns(key, sides, rows, most)).find(Boolean);
    for (const { x, width, lines } of columns ?? []) {
      const used = Math.min(width, KEY.indent + Math.max(...lines.map(({ text }) => context.measureText(text).width)));
      Object.assign(context, { fillStyle: this.colors.paper, globalAlpha: 0.85 });
      context.fillRect(x - 3, KEY.top - 3, used + 6, lines.length * KEY.row + 6);
      context.globalAlpha = 1;
      lines.forEach(({ number, text }, row) => {
        const y = KEY.top + (row + 0.5) * KEY.row;
        this.number(number, x + KEY.indent / 3, y - 1, "ink");
        this.text(text, x + KEY.indent, y, "ink", "left");
      });
    }
    context.restore();
    return Boolean(columns);
  }

  // The key's lines for each side that it needs, with at most so many to a name. Null if they do not fit.
  keyColumns(key, sides, rows, most) {
    const [waiting, columns] = [[...key], []];
    for (const side of sides) {
      const lines = [];
      while (waiting.length) {
        const [number, name] = waiting[0];
        const texts = this.wrapped(name, side.width - KEY.indent, most);
        if (lines.length + texts.length > rows) break;
        lines.push(...texts.map((text, index) => ({ number: index ? "" : number, text })));
        waiting.shift();
      }
      if (lines.length) columns.push({ ...side, lines });
    }
    return waiting.length ? null : columns;
  }

  // At most so many lines, of which any that is still too wide is cut short.
  wrapped(text, width, most) {
    const fits = (line) => this.context.measureText(line).width <= width;
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && (lines.length === most || fits(longer))) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines.map((line) => {
      if (fits(line)) return line;
      const letters = [...line];
      while (letters.length && !fits(`${letters.join("")}…`)) letters.pop();
      return `${letters.join("").trimEnd()}…`;
    });
  }

  marks(layer) {
    const { context, viewport } = this;
    const { places } = layer;
    // One path of thousands of overlapping shapes is slow to fill, so small marks go on as squares, one a pixel.
    const taken = places.length > 200 ? new Set() : null;
    context.fillStyle = this.colors[layer.color];
    for (let i = 0; i < places.length; i += 2) {
      const [x, y, size] = [viewport.x(places[i]), viewport.y(places[i + 1]) - layer.lift, sizeOf(layer, i / 2)];
      if (x < -30 || y < -30 || x > viewport.width + 30 || y > viewport.height + 30) continue;
      if (taken && size < 2) {
        const pixel = (x | 0) * 8192 + (y | 0);
        if (taken.has(pixel)) continue;
        taken.add(pixel);
      }
      if (size < 2 && layer.shape === "circle" && !layer.outline) {
        context.globalAlpha = layer.opacity;
        context.fillRect(x - size * 0.85, y - size * 0.85, size * 1.7, size * 1.7);
      } else {
        this.mark(layer, x, y, size);
      }
    }
  }

  segments({ places, color, width, opacity, dashed }) {
    const { context, viewport } = this;
    Object.assign(context, { strokeStyle: this.colors[color], lineWidth: width, globalAlpha: opacity });
    context.setLineDash(dashed ? this.style.dash : []);
    for (let i = 0; i < places.length; i += 4) {
      context.beginPath();
      context.moveTo(viewport.x(places[i]), viewport.y(places[i + 1]));
      context.lineTo(viewport.x(places[i + 2]), viewport.y(places[i + 3]));
      context.stroke();
    }
  }

  areas({ places, color, radii, shape, opacity, edge, grows }, radius) {
    const { context, viewport } = this;
    const across = (grows ? (radius ?? radii[0]) : radii[0]) * viewport.scaleX;
    const up = radii[0] === radii[1] ? across : radii[1] * viewport.scaleY;
    context.beginPath();
    for (let i = 0; i < places.length; i += 2) this.outline(shape, viewport.x(places[i]), viewport.y(places[i + 1]), across, up);
    if (opacity) this.ink({ color, opacity });
    if (edge) this.ink({ outline: color, opacity: edge });
  }

  labels({ places, texts, color, lift }) {
    const { context, viewport } = this;
    texts.forEach((text, index) => {
      const [x, y] = [viewport.x(places[2 * index]), viewport.y(places[2 * index + 1]) - lift];
      const half = context.measureText(text).width / 2 + 2;
      if (this.labelled.some(([u, v, other]) => Math.abs(y - v) < this.style.font && Math.abs(x - u) < half + other)) return;
      this.labelled.push([x, y, half]);
      this.text(text, x, y, color, "center");
    });
  }

  text(text, x, y, color, align) {
    const { context } = this;
    Object.assign(context, { textAlign: align, lineWidth: this.style.halo, strokeStyle: this.colors.paper, fillStyle: this.colors[color] });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  rule(points, color, dashed = false) {
    const { context } = this;
    Object.assign(context, { strokeStyle: this.colors[color], lineWidth: 1 });
    context.setLineDash(dashed ? this.style.dash : []);
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.stroke();
    context.setLineDash([]);
  }

  axis({ mode, unit, extent }) {
    const { viewport } = this;
    const base = viewport.y(0);
    this.rule([[0, base], [viewport.width, base]], "muted");
    if (mode === "line") {
      const step = roundStep(this.style.ticks / viewport.scaleX);
      const first = Math.ceil(viewport.place([0, 0])[0] / step);
      for (let i = 0; i < 100 && viewport.x((first + i) * step) < viewport.width; i++) {
        const x = viewport.x((first + i) * step);
        this.rule([[x, base - 3], [x, base + 3]], "muted");
        this.text(figure((first + i) * step + 0), x, base + 36, "muted", "center");
      }
      return;
    }
    const step = roundStep(extent[3] / 3);
    for (let height = step; height <= extent[3]; height += step) {
      const y = viewport.y(height);
      this.rule([[0, y], [viewport.width, y]], "faint", true);
      this.text(`${figure(height)} ${unit}`, 6, y - 9, "muted", "left");
    }
  }

  scaleBar(unit) {
    const { viewport } = this;
    const length = roundStep(this.style.ticks / viewport.scaleX);
    const [end, y] = [14 + length * viewport.scaleX, viewport.height - 8];
    this.rule([[14, y - 4], [14, y], [end, y], [end, y - 4]], "muted");
    this.text(`${figure(length)} ${unit}`, 18, y - 11, "muted", "left");
  }

  // The strip below the picture: the legend, then the remarks.
  foot(scene, height, credit) {
    const { context, viewport } = this;
    context.fillStyle = this.colors.paper;
    context.fillRect(0, viewport.height, viewport.width, height);
    let [x, y] = [12, viewport.height + LEGEND_ROW / 2 + 2];
    const make = (width) => {
      if (x > 12 && x + width > viewport.width) [x, y] = [12, y + LEGEND_ROW - 3];
      x += width + 14;
      return x - width - 14;
    };
    for (const marks of scene.legend) {
      const left = make(context.measureText(marks.legend).width + 18);
      this.mark(marks, left + 6, y, this.style.legend);
      this.text(marks.legend, left + 18, y, "ink", "left");
    }
    const hint = this.lacksKey && "Point at a number for its name.";
    for (const remark of [credit, ...scene.remarks, hint].filter(Boolean)) {
      const left = make(context.measureText(remark).width);
      this.text(remark, left, y, "muted", "left");
    }
  }
}
