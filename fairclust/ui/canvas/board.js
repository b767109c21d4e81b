// The component: a verdict, a toolbar and the picture. Users' text only ever goes in as text.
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
    };
    root.addEventListener("click", (event) => this.click(event.target.closest("button")));
    root.addEventListener("keydown", (event) => this.key(event));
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
    this.still = unpack(data.scene);
    this.player.load(data.frames);
    this.canvas.style.height = data.height;
    this.buildTools();
    this.refresh();
    if (first && this.memory.pending.length) this.flush();
  }

  get playing() {
    return this.player.frames.length > 0;
  }

  get tool() {
    const { tools } = this.data;
    return this.playing ? null : (tools.find((tool) => tool.name === this.memory.tool) ?? tools[0]);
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
    const { data, tool, player, playing, part } = this;
    const verdict = part("verdict");
    verdict.hidden = !data.verdict;
    verdict.dataset.tone = data.verdict?.tone;
    verdict.classList.toggle("to-come", playing && player.index < player.frames.length - 1);
    for (const name of ["headline", "story", "small_print"]) part(name).textContent = data.verdict?.[name] ?? "";
    part("answer").hidden = !data.answer || playing;
    part("answer").textContent = data.answer;
    part("figures").hidden = playing;
    part("figures").replaceChildren(...data.figures.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));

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
    part("focus").ariaDisabled = !this.still.focus || playing;
    part("player").hidden = !playing;
    part("play").textContent = player.timer ? "Pause" : "Play";
    part("back").ariaDisabled = player.index === 0;
    part("forward").ariaDisabled = player.index === player.frames.length - 1;
    part("count").textContent = `Step ${player.index + 1} of ${player.frames.length}`;
    const hint = part("hint");
    hint.textContent = playing ? player.frames[player.index].caption : data.notice || (tool?.hint ?? "");
    hint.dataset.kind = playing ? "caption" : data.notice ? "notice" : "hint";
    this.canvas.ariaLabel = [data.verdict?.headline, data.verdict?.story].join(" ").trim() || "Picture of the plan";
    this.root.dataset.pending = this.memory.pending.length;
    this.paint();
  }

  click(button) {
    if (!button) return;
    if (button.dataset.tool) this.memory.tool = button.dataset.tool;
    else this.actions[button.className]();
    this.refresh();
  }

  key(event) {
    if (event.target.matches("input")) return event.stopPropagation(); // Streamlit has one-letter shortcuts
    const letter = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    let action = { "+": "zoom-in", "-": "zoom-out" }[letter ? "" : event.key];
    if (this.playing) action ??= { ArrowLeft: "back", ArrowRight: "forward" }[event.key];
    else if (this.tool) action ??= { z: event.shiftKey ? "redo" : "undo", y: "redo" }[letter];
    if (!action) return;
    event.preventDefault();
    this.actions[action]();
    this.refresh();
  }

  send(gesture) {
    const value = this.tool?.field ? parseFloat(this.part("value").value) : NaN;
    this.memory.pending.push({ ...gesture, value: Number.isFinite(value) ? value : null, view: this.data.view, number: ++shared.number });
    this.root.dataset.pending = this.memory.pending.length;
    this.flush();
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

  paint() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const { canvas, data } = this;
    const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio];
    const { scene, radius, growing } = this.playing ? this.player.current() : { scene: this.still };
    this.scene = scene;
    if (!width) return;
    // A shorter verdict must not pull the picture out from under the pointer.
    const top = this.part("top");
    if (width !== this.viewport.width && width !== this.heldWidth) top.style.minHeight = "";
    this.heldWidth = width;
    top.style.minHeight = `${top.offsetHeight}px`;

    this.paper = this.background();
    const dark = Number(this.paper.match(/[\d.]+/g)[1]) < 128;
    const colors = Object.fromEntries(Object.entries(data.look.colors).map(([name, pair]) => [name, pair[Number(dark)]]));
    colors.paper = this.paper;
    for (const name of ["gain", "good", "muted"]) this.root.style.setProperty(`--${name}`, colors[name]);
    const pixels = { width: Math.round(width * density), height: Math.round(height * density) };
    if (canvas.width !== pixels.width || canvas.height !== pixels.height) Object.assign(canvas, pixels);
    const context = canvas.getContext("2d", { alpha: false });
    context.setTransform(density, 0, 0, density, 0, 0);
    context.fillStyle = this.paper;
    context.fillRect(0, 0, width, height);

    this.viewport.use(scene, data.view, width, height - FOOT);
    const painter = new Painter(context, this.viewport, { ...data.look, colors }, getComputedStyle(canvas).fontFamily);
    painter.scene(scene, radius);
    for (const { ghost, path } of this.memory.pending) {
      if (ghost) painter.mark({ color: "muted" }, this.viewport.x(path[0][0]), this.viewport.y(scene.mode === "line" ? 0.05 : path[0][1]), 5);
    }
    this.pointer.paint(painter);
    painter.foot(scene, FOOT);
    if (growing) this.repaint();
  }

  savePicture() {
    this.canvas.toBlob((blob) => {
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
