// Paints a scene's layers. What they mean is decided in Python (figures/).
import { BaseMap } from "./basemap.js";
import { sizeOf } from "./unpack.js";

const LEGEND_ROW = 20;

const figure = (value) => Number(value.toPrecision(12)).toLocaleString("en", { maximumSignificantDigits: 12 });

function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return [5, 2, 1].find((step) => step * power <= most * 1.000001) * power;
}

export class Painter {
  // `look` holds the colours, shapes and style of figures/marks.py.
  constructor(context, viewport, look, font) {
    Object.assign(this, { context, viewport }, look);
    context.font = `${this.style.font}px ${font}`;
    context.textBaseline = "middle";
    context.lineJoin = "round";
  }

  // `radius`, if given, replaces that of the growing balls.
  scene(scene, radius, base, tiles) {
    const { viewport } = this;
    const landmarks = scene.layers.filter(({ grab, shape }) => grab === "center" || shape === "star"); // no name lies under one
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
    for (const remark of [...(credit ? [credit] : []), ...scene.remarks]) {
      const left = make(context.measureText(remark).width);
      this.text(remark, left, y, "muted", "left");
    }
  }
}
