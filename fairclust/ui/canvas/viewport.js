const BELOW_AXIS = 48; // pixels for the centers and the ticks
const LEAST_MARGIN = 32; // for a center above the highest person, and a name below the lowest

// Maps the picture's plane to pixels. The state lives in `memory`, which outlasts edits and pages.
// An anchored picture cannot be lost: it only pans once it is zoomed in, and never past its edge.
export class Viewport {
  constructor(memory, isAnchored) {
    Object.assign(this, { memory, isAnchored });
  }

  // Takes the scene's extent only once for each view, so that an edit never moves the picture.
  use(scene, view, width, height) {
    Object.assign(this, { scene, width, height });
    if (this.memory.view !== view) {
      this.memory.view = view;
      this.fit();
    }
    const [left, bottom, right, top] = this.memory.extent;
    const margin = Math.min(46, Math.max(height / 7, LEAST_MARGIN));
    const across = (width - 2 * margin - 20) / (right - left);
    if (scene.mode === "plane") {
      this.scaleX = this.scaleY = Math.min(across, (height - 2 * margin) / (top - bottom)) * this.memory.zoom;
    } else {
      this.scaleX = across * this.memory.zoom;
      this.scaleY = (height - BELOW_AXIS - 14) / scene.extent[3];
      this.memory.middle[1] = (height / 2 - BELOW_AXIS) / this.scaleY;
    }
  }

  fit(extent = this.scene.extent) {
    const [left, bottom, right, top] = extent;
    Object.assign(this.memory, { extent, zoom: 1, middle: [(left + right) / 2, (bottom + top) / 2] });
  }

  x(x) {
    return this.width / 2 + (x - this.memory.middle[0]) * this.scaleX;
  }

  y(y) {
    return this.height / 2 - (y - this.memory.middle[1]) * this.scaleY;
  }

  place([x, y]) {
    const [midX, midY] = this.memory.middle;
    return [midX + (x - this.width / 2) / this.scaleX, midY - (y - this.height / 2) / this.scaleY];
  }

  pan(dx, dy) {
    this.memory.middle[0] -= dx / this.scaleX;
    this.memory.middle[1] += dy / this.scaleY;
    if (!this.isAnchored) return;
    const { extent, middle, zoom } = this.memory;
    for (const axis of [0, 1]) {
      const slack = ((extent[axis + 2] - extent[axis]) / 2) * (1 - 1 / zoom);
      const center = (extent[axis] + extent[axis + 2]) / 2;
      middle[axis] = Math.max(center - slack, Math.min(center + slack, middle[axis]));
    }
  }

  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const before = this.place(pixel);
    this.memory.zoom = Math.min(1e7, Math.max(this.isAnchored ? 1 : 0.05, this.memory.zoom * factor));
    this.use(this.scene, this.memory.view, this.width, this.height);
    this.pan(pixel[0] - this.x(before[0]), pixel[1] - this.y(before[1]));
  }
}
