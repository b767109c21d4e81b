// Plays an algorithm's frames. They all come with the page, so stepping needs no server.
import { unpack } from "./unpack.js";

const FRAME_TIME = 2200; // milliseconds
const GROW_TIME = 900;

export class Player {
  constructor(board) {
    Object.assign(this, { board, frames: [], index: 0, timer: null, growth: null });
  }

  load(frames) {
    const story = frames.map((frame) => frame.caption).join();
    if (story !== this.story) {
      this.pause();
      Object.assign(this, { story, index: 0, growth: null });
    }
    this.frames = frames.map(unpack);
  }

  radiusAt(index) {
    return this.frames[index].layers.find((layer) => layer.grows)?.radii[0] ?? 0;
  }

  // While balls grow the picture stays on the frame before, so that a center opens when its ball is full.
  current() {
    const { growth, frames, index } = this;
    const share = growth ? (performance.now() - growth.since) / GROW_TIME : 1;
    if (share >= 1) return { scene: frames[index], growing: false };
    return { scene: frames[index - 1], radius: growth.from + share * (growth.to - growth.from), growing: true };
  }

  go(index) {
    if (index < 0 || index >= this.frames.length) return;
    const [from, to] = [this.radiusAt(this.index), this.radiusAt(index)];
    this.growth = index === this.index + 1 && to > from ? { from, to, since: performance.now() } : null;
    this.index = index;
    if (index === this.frames.length - 1) this.pause();
    this.board.refresh();
  }

  step(by) {
    this.pause();
    this.go(this.index + by);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
  }

  toggle() {
    if (this.timer) {
      this.pause();
      return this.board.refresh();
    }
    this.timer = setInterval(() => this.go(this.index + 1), FRAME_TIME);
    this.go((this.index + 1) % this.frames.length);
  }
}
