// The component: the picture, with its tools above and its verdict beside it.
import { Bars } from "./bars.js";
import { BaseMap } from "./basemap.js";
import { element, write } from "./dom.js";
import { Keyboard } from "./keyboard.js";
import { Live } from "./live.js";
import { Painter } from "./painter.js";
import { Panel } from "./panel.js";
import { Player } from "./player.js";
import { Pointer } from "./pointer.js";
import { tab } from "./tab.js";
import { unpackPicture } from "./unpack.js";
import { Viewport } from "./viewport.js";

const { cancelAnimationFrame, getComputedStyle, requestAnimationFrame, ResizeObserver } = globalThis;
const footOf = (width) => (width < 520 ? 57 : 40); // pixels for the legend: three rows, or two

// Streamlit drops quick trigger values, so gestures are numbered and sent again until Python acknowledges them.
// That queue, the view and the chosen tool are the board's `memory`, which outlasts a change of page.
class Board {
  constructor(root) {
    this.root = root;
    this.part = (name) => root.querySelector(`.${name}`);
    this.button = (action) => root.querySelector(`[data-action="${action}"]`);
    this.canvas = root.querySelector("canvas");
    this.pointer = new Pointer(this, this.canvas);
    this.player = new Player(this);
    this.live = new Live(this);
    this.keyboard = new Keyboard(this);
    this.bars = new Bars(this);
    this.panel = new Panel(this);
    this.actions = {
      undo: () => this.send({ tool: "undo" }),
      redo: () => this.send({ tool: "redo" }),
      answer: () => this.send({ tool: "answer" }),
      lessons: () => this.setTriggerValue("lessons", true),
      offer: () => this.setTriggerValue("offer", true),
      "zoom-in": () => this.viewport.zoom(1.6),
      "zoom-out": () => this.viewport.zoom(1 / 1.6),
      fit: () => this.viewport.fit(),
      focus: () => this.scene.focus && this.viewport.fit(this.scene.focus),
      png: () => this.savePicture(),
      back: () => this.player.step(-1),
      play: () => this.player.toggle(),
      forward: () => this.player.step(1),
      last: () => this.player.step(this.player.frames.length - 1 - this.player.index),
    };
    root.addEventListener("click", (event) => this.click(event.target.closest("button")));
    root.addEventListener("keydown", (event) => this.key(event));
    this.canvas.addEventListener("blur", () => this.data && this.keyboard.press({ key: "Escape" }) && this.refresh());
    this.part("value").addEventListener("input", ({ target }) => {
      this.memory.values[this.tool.name + this.tool.field[0]] = target.value;
    });
    this.resizing = new ResizeObserver(() => {
      if (!this.data) return;
      this.paint();
      this.panel.refit();
    });
    for (const box of [this.canvas, this.part("verdict")]) this.resizing.observe(box);
    // Streamlit tells a component nothing when the theme changes.
    this.themeWatch = setInterval(() => this.data && this.background() !== this.paper && this.paint(), 500);
  }

  close() {
    this.resizing.disconnect();
    clearInterval(this.themeWatch);
    this.player.pause();
  }

  update({ data, setStateValue, setTriggerValue }) {
    Object.assign(this, { setStateValue, setTriggerValue });
    const first = !this.data;
    if (data.stamp === this.data?.stamp) return;
    this.data = data;
    this.memory = tab.boards[data.key] ??= { pending: [], values: {} };
    const [page, number] = data.acknowledged;
    if (page === tab.page) this.memory.pending = this.memory.pending.filter((event) => event.number > number);
    this.viewport = new Viewport(this.memory, data.is_anchored);
    this.settled = unpackPicture(data);
    if (!this.memory.pending.length && !this.pointer.draft) this.live.end();
    else if (this.live.wanted) this.live.ask(this.pointer.draft);
    this.rememberGauge();
    this.player.load(data.frames);
    this.root.style.zoom = data.zoom;
    for (const [name, length] of Object.entries(data.heights)) this.root.style.setProperty(`--${name}`, `calc((${length}) / ${data.zoom})`);
    this.buildTools();
    this.refresh();
    if (first && this.memory.pending.length) this.flush();
  }

  // A scene with its verdict: the live one during a gesture, and otherwise the page's.
  get picture() {
    return this.live.picture ?? this.settled;
  }

  // The last frame is the plan itself, with its verdict and its tools.
  get playing() {
    return this.player.index < this.player.frames.length - 1;
  }

  get tool() {
    const { tools } = this.data;
    return this.playing ? null : (tools.find((tool) => tool.name === this.memory.tool) ?? tools[0]);
  }

  // Plans are only compared on one instance.
  rememberGauge() {
    const { memory, data } = this;
    const comparable = memory.gauge && memory.gaugeView === data.view;
    if (!comparable) memory.before = null;
    else if (memory.revision !== data.revision) memory.before = memory.gauge;
    Object.assign(memory, { gauge: data.gauge, gaugeView: data.view, revision: data.revision });
  }

  showLag() {
    this.part("verdict").ariaBusy = this.live.wanted ? this.live.behind : this.memory.pending.length > 0;
  }

  buildTools() {
    const names = JSON.stringify(this.data.tools);
    if (names === this.toolNames) return;
    this.toolNames = names;
    const buttons = this.data.tools.map(({ name, label, hint }) => {
      const button = Object.assign(element("button", label), { title: hint });
      button.dataset.tool = name;
      return button;
    });
    this.part("tools").replaceChildren(...(buttons.length > 1 ? buttons : []));
  }

  refresh() {
    const { data, tool, part } = this;
    this.showLag();
    this.showHead();
    this.showButtons();
    this.panel.show();
    this.paint();
    const selected = this.keyboard.selected && `${this.keyboard.selected.tips[0]}. Arrow keys move it; Enter selects the next.`;
    part("hint").hidden = !data.has_hint;
    write(part("hint"), selected || (data.intro ? "" : (tool?.hint ?? "")));
    part("notice").hidden = !data.notice || Boolean(this.pointer.draft);
    write(part("notice"), data.notice);
    this.canvas.ariaLabel = `Picture of the plan.${tool ? " Enter selects a center, and the arrow keys move it." : ""}`;
    this.root.dataset.pending = this.memory.pending.length;
    this.root.dataset.live = this.live.picture && !this.live.behind ? "current" : "";
  }

  // The introduction stands in the place of the tools, and keeps its room once it has gone.
  showHead() {
    const { data, tool, part } = this;
    if (data.intro) {
      part("intro").hidden = false;
      write(part("intro-question"), data.intro.question);
      write(part("intro-try"), data.intro.attempt);
    }
    part("head").hidden = data.tools.length < 2 && part("intro").hidden;
    part("intro").dataset.absent = !data.intro;
    part("controls").dataset.absent = Boolean(data.intro) || !tool;
    this.button("offer").hidden = !data.offer;
    write(this.button("offer"), data.offer);
    for (const button of part("tools").children) button.ariaPressed = button.dataset.tool === tool?.name;
    part("field").hidden = !tool?.field;
    if (!tool?.field) return;
    write(part("field-name"), tool.field[0]);
    const value = String(this.memory.values[tool.name + tool.field[0]] ?? tool.field[1]);
    if (!part("value").matches(":focus")) part("value").value = value;
  }

  showButtons() {
    const { data, part, button } = this;
    for (const one of part("stage").querySelectorAll("button")) one.hidden = !data.buttons.includes(one.dataset.action);
    part("history").hidden = !this.tool;
    button("undo").ariaDisabled = !data.can_undo;
    button("redo").ariaDisabled = !data.can_redo;
    button("focus").ariaDisabled = !this.picture.scene.focus || this.playing;
  }

  click(button) {
    if (!button) return;
    if (button.dataset.tool) this.memory.tool = button.dataset.tool;
    else this.actions[button.dataset.action]();
    this.refresh();
  }

  key(event) {
    if (event.target.matches("input")) return event.stopPropagation(); // Streamlit has one-letter shortcuts
    if (event.target === this.canvas && this.keyboard.press(event)) {
      event.preventDefault();
      return this.refresh();
    }
    const letter = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    let action = { "+": "zoom-in", "-": "zoom-out" }[letter ? "" : event.key];
    if (this.player.frames.length) action ??= { ArrowLeft: "back", ArrowRight: "forward" }[event.key];
    if (this.tool) action ??= { z: event.shiftKey ? "redo" : "undo", y: "redo" }[letter];
    if (!action) return;
    event.preventDefault();
    this.actions[action]();
    this.refresh();
  }

  // With the number that it will have when it is sent.
  numbered(gesture) {
    const value = this.tool?.field ? parseFloat(this.part("value").value) : NaN;
    return { ...gesture, value: Number.isFinite(value) ? value : null, view: this.data.view, number: tab.number + 1 };
  }

  queue(gesture) {
    this.memory.pending.push(this.numbered(gesture));
    tab.number++;
    this.root.dataset.pending = this.memory.pending.length;
  }

  send(gesture) {
    this.queue(gesture);
    if (this.live.wanted) this.live.ask();
    this.showLag();
    this.flush();
  }

  // The end of a move. Its verdict comes first, since the page's rerun would hold that up.
  finish(gesture) {
    this.queue(gesture);
    this.live.ask().then(() => requestAnimationFrame(() => setTimeout(() => this.flush())));
  }

  flush() {
    this.setStateValue("gestures", { page: tab.page, events: [...this.memory.pending] });
  }

  tip(text, pixel) {
    const tip = this.part("tip");
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    tip.style.left = `${Math.max(0, Math.min(pixel[0] + 12, this.viewport.width - tip.offsetWidth))}px`;
    tip.style.top = `${pixel[1] + 16}px`;
  }

  background() {
    return getComputedStyle(this.canvas).backgroundColor;
  }

  themeColors() {
    if (this.background() === this.paper) return this.colors;
    this.paper = this.background();
    const dark = Number(this.paper.match(/[\d.]+/g)[1]) < 128;
    this.colors = Object.fromEntries(Object.entries(this.data.look.colors).map(([name, pair]) => [name, pair[Number(dark)]]));
    this.colors.paper = this.paper;
    for (const name of ["gain", "loss", "good", "muted", "amber", "alarm"]) this.root.style.setProperty(`--${name}`, this.colors[name]);
    return this.colors;
  }

  repaint() {
    this.frame ??= requestAnimationFrame(() => this.paint());
  }

  // The scene's base map, which outlasts a change of page.
  get base() {
    const address = this.scene.base;
    if (address && tab.base?.address !== address) tab.base = new BaseMap(address);
    return address ? Object.assign(tab.base, { loaded: () => this.repaint() }) : null;
  }

  // Where the map's route cannot be reached, a rerun of the page brings the map.
  supplyMap() {
    const { base, data } = this;
    if (!base || base.address !== this.settled.scene.base) return;
    if (data.map && !base.ready) base.fill(JSON.parse(data.map));
    const missing = base.unreachable && !base.ready ? base.address : undefined;
    if (missing === this.missing) return;
    this.missing = missing;
    this.setStateValue("missing", missing ?? null);
  }

  // Onto `target`, it draws without street tiles: a browser does not let a picture with them be saved.
  paint(target) {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const { canvas, data } = this;
    const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, globalThis.devicePixelRatio * data.zoom];
    const { scene, radius, growing } = this.playing ? this.player.current() : this.picture;
    this.scene = scene;
    if (!width) return;
    this.supplyMap();

    const colors = this.themeColors();
    const pixels = { width: Math.round(width * density), height: Math.round(height * density) };
    const [sheet, tiles] = target ? [target, null] : [canvas, data.tiles];
    if (sheet.width !== pixels.width || sheet.height !== pixels.height) Object.assign(sheet, pixels);
    const context = sheet.getContext("2d", { alpha: false });
    context.setTransform(density, 0, 0, density, 0, 0);
    context.fillStyle = this.paper;
    context.fillRect(0, 0, width, height);

    this.viewport.use(scene, data.view, width, height - footOf(width));
    const painter = new Painter(context, this.viewport, { ...data.look, colors }, getComputedStyle(canvas).fontFamily);
    painter.scene(scene, radius, this.base, tiles);
    for (const { ghost, path } of this.memory.pending) {
      if (ghost) painter.mark({ color: "muted" }, this.viewport.x(path[0][0]), this.viewport.y(scene.mode === "line" ? 0.05 : path[0][1]), 5);
    }
    this.bars.paint(painter);
    this.pointer.paint(painter);
    this.keyboard.paint(painter);
    painter.foot(scene, footOf(width), tiles && (this.base?.failed ? "The street tiles did not load." : `Street map: ${tiles.credit}`));
    if (growing) this.repaint();
  }

  savePicture() {
    const picture = element("canvas");
    this.paint(picture);
    picture.toBlob((blob) => {
      const link = Object.assign(element("a"), { href: URL.createObjectURL(blob), download: "fairclust.png" });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 10000);
    });
  }
}

// Streamlit calls this again whenever the data changes, so listeners are set up once, in Board.
export default function (component) {
  const root = component.parentElement.querySelector(".board");
  root.board ??= new Board(root);
  root.board.update(component);
  return () => setTimeout(() => root.isConnected || root.board.close());
}
