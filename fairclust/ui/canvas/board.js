// The component: a task, a verdict, a toolbar and the picture. Users' text only ever goes in as text.
const FOOT = 40; // pixels for the legend

// Streamlit drops quick trigger values, so gestures are numbered and sent again until Python
// acknowledges them. That queue, the view and the chosen tool outlast a change of page here.
const shared = (window.fairclust ??= { page: Math.random().toString(36).slice(2), number: 0, boards: {} });

const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

class Board {
  constructor(root) {
    this.root = root;
    this.part = (name) => root.querySelector(`.${name}`);
    this.canvas = root.querySelector("canvas");
    this.pointer = new Pointer(this, this.canvas);
    this.player = new Player(this);
    this.live = new Live(this);
    this.keyboard = new Keyboard(this);
    this.actions = {
      undo: () => this.send({ tool: "undo" }),
      redo: () => this.send({ tool: "redo" }),
      answer: () => this.send({ tool: "answer" }),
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
    this.resizing = new ResizeObserver(() => this.data && this.paint());
    this.resizing.observe(this.canvas);
    // Streamlit tells a component nothing when the theme changes.
    this.themeWatch = setInterval(() => this.data && this.background() !== this.paper && this.paint(), 500);
  }

  close() {
    this.resizing.disconnect();
    clearInterval(this.themeWatch);
    this.player.pause();
  }

  update(data, setStateValue) {
    this.setStateValue = setStateValue;
    const first = !this.data;
    if (data.stamp === this.data?.stamp) return;
    this.data = data;
    this.memory = shared.boards[data.key] ??= { pending: [], values: {} };
    const [page, number] = data.acknowledged;
    if (page === shared.page) this.memory.pending = this.memory.pending.filter((event) => event.number > number);
    this.viewport = new Viewport(this.memory);
    this.settled = unpackPicture(data);
    if (!this.memory.pending.length && !this.pointer.draft) this.live.end();
    else if (this.live.wanted) this.live.ask(this.pointer.draft);
    this.rememberMeter();
    this.player.load(data.frames);
    this.root.style.zoom = data.zoom;
    this.canvas.style.height = `calc(${data.height} / ${data.zoom})`;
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
  rememberMeter() {
    const { memory, data } = this;
    const comparable = memory.meter && memory.meterView === data.view;
    if (!comparable) memory.before = null;
    else if (memory.revision !== data.revision) memory.before = memory.meter;
    Object.assign(memory, { meter: data.meter, meterView: data.view, revision: data.revision });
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
    const { data, picture, tool, player, playing, part, memory } = this;
    // A screen reader reads out whatever is written, even if it is what stood there.
    const write = (name, text) => part(name).textContent !== text && (part(name).textContent = text);
    const verdict = part("verdict");
    verdict.hidden = !picture.verdict || playing;
    Object.assign(verdict.dataset, { tone: picture.verdict?.tone, grade: picture.meter?.grade });
    for (const name of ["headline", "story", "small_print"]) write(name, picture.verdict?.[name] ?? "");
    showMeter(part, picture.meter, this.live.picture ? memory.meter : memory.before);
    this.showLag();
    part("task").hidden = !picture.task;
    part("task").dataset.state = picture.task?.state;
    for (const name of ["lead", "text"]) write(`task-${name}`, picture.task?.[name] ?? "");
    part("code").hidden = !playing;
    const line = (text, index) => Object.assign(element("li", text), { ariaCurrent: index === player.frames[player.index].line ? "step" : null });
    part("code").replaceChildren(...(playing ? data.pseudocode.map(line) : []));
    part("answer").hidden = !picture.answer || playing;
    part("answer").textContent = picture.answer;
    part("figures").hidden = playing;
    part("figures").replaceChildren(...picture.figures.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));

    for (const button of part("tools").children) button.ariaPressed = button.dataset.tool === tool?.name;
    part("tools").hidden = part("history").hidden = !tool;
    part("field").hidden = !tool?.field;
    if (tool?.field) {
      part("field-name").textContent = tool.field[0];
      const value = String(this.memory.values[tool.name + tool.field[0]] ?? tool.field[1]);
      if (!part("value").matches(":focus")) part("value").value = value;
    }
    part("undo").ariaDisabled = !data.can_undo;
    part("redo").ariaDisabled = !data.can_redo;
    part("focus").ariaDisabled = !picture.scene.focus || playing;
    part("player").hidden = !player.frames.length;
    part("play").textContent = player.timer ? "Pause" : "Play";
    part("back").ariaDisabled = player.index === 0;
    part("forward").ariaDisabled = part("last").ariaDisabled = player.index === player.frames.length - 1;
    part("count").textContent = `Step ${player.index + 1} of ${player.frames.length}`;
    this.paint();
    const selected = this.keyboard.selected && `${this.keyboard.selected.tips[0]}. Arrow keys move it; Enter selects the next.`;
    write("hint", playing ? player.frames[player.index].caption : data.notice || selected || (tool?.hint ?? ""));
    part("hint").dataset.kind = playing ? "caption" : data.notice ? "notice" : "hint";
    this.canvas.ariaLabel = `Picture of the plan.${tool ? " Enter selects a center, and the arrow keys move it." : ""}`;
    this.root.dataset.pending = memory.pending.length;
    this.root.dataset.live = this.live.picture && !this.live.behind ? "current" : "";
  }

  click(button) {
    if (!button) return;
    if (button.dataset.tool) this.memory.tool = button.dataset.tool;
    else this.actions[button.className]();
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
    return { ...gesture, value: Number.isFinite(value) ? value : null, view: this.data.view, number: shared.number + 1 };
  }

  queue(gesture) {
    this.memory.pending.push(this.numbered(gesture));
    shared.number++;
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
    this.setStateValue("gestures", { page: shared.page, events: [...this.memory.pending] });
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

  repaint() {
    this.frame ??= requestAnimationFrame(() => this.paint());
  }

  // The scene's base map, which outlasts a change of page.
  get base() {
    const address = this.scene.base;
    if (address && shared.base?.address !== address) shared.base = new BaseMap(address);
    return address ? Object.assign(shared.base, { loaded: () => this.repaint() }) : null;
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
    const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio * data.zoom];
    const { scene, radius, growing } = this.playing ? this.player.current() : this.picture;
    this.scene = scene;
    if (!width) return;
    this.supplyMap();
    // A shorter verdict must not pull the picture out from under the pointer.
    const top = this.part("top");
    if (width !== this.viewport.width && width !== this.heldWidth) top.style.minHeight = "";
    this.heldWidth = width;
    top.style.minHeight = `${top.offsetHeight}px`;

    this.paper = this.background();
    const dark = Number(this.paper.match(/[\d.]+/g)[1]) < 128;
    const colors = Object.fromEntries(Object.entries(data.look.colors).map(([name, pair]) => [name, pair[Number(dark)]]));
    colors.paper = this.paper;
    for (const name of ["gain", "good", "muted", "amber", "alarm"]) this.root.style.setProperty(`--${name}`, colors[name]);
    const pixels = { width: Math.round(width * density), height: Math.round(height * density) };
    const [sheet, tiles] = target ? [target, null] : [canvas, data.tiles];
    if (sheet.width !== pixels.width || sheet.height !== pixels.height) Object.assign(sheet, pixels);
    const context = sheet.getContext("2d", { alpha: false });
    context.setTransform(density, 0, 0, density, 0, 0);
    context.fillStyle = this.paper;
    context.fillRect(0, 0, width, height);

    this.viewport.use(scene, data.view, width, height - FOOT);
    const painter = new Painter(context, this.viewport, { ...data.look, colors }, getComputedStyle(canvas).fontFamily);
    painter.scene(scene, radius, this.base, tiles);
    for (const { ghost, path } of this.memory.pending) {
      if (ghost) painter.mark({ color: "muted" }, this.viewport.x(path[0][0]), this.viewport.y(scene.mode === "line" ? 0.05 : path[0][1]), 5);
    }
    this.pointer.paint(painter);
    this.keyboard.paint(painter);
    painter.foot(scene, FOOT, tiles && (this.base?.failed ? "The street tiles did not load." : `Street map: ${tiles.credit}`));
    if (growing) this.repaint();
  }

  savePicture() {
    const picture = document.createElement("canvas");
    this.paint(picture);
    picture.toBlob((blob) => {
      const link = Object.assign(element("a"), { href: URL.createObjectURL(blob), download: "fairclust.png" });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 10000);
    });
  }
}

// Streamlit calls this again whenever the data changes, so listeners are set up once, in Board.
export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".board");
  root.board ??= new Board(root);
  root.board.update(data, setStateValue);
  return () => setTimeout(() => root.isConnected || root.board.close());
}
