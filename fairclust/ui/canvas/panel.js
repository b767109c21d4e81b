// All the words around the picture: the task, the verdict and what stands under it, or an algorithm's step.
import { element, fit, write } from "./dom.js";
import { showGauge } from "./gauge.js";

const BOXES = ["task", "verdict", "step", "code"];

export class Panel {
  constructor(board) {
    Object.assign(this, { board, part: board.part });
  }

  refit() {
    for (const name of BOXES) fit(this.part(name));
  }

  show() {
    const { board, part } = this;
    const { picture, playing } = board;
    const wasHidden = part("verdict").hidden;
    part("verdict").hidden = playing || !picture.verdict.headline;
    part("comparison").hidden = playing;
    part("step").hidden = part("code").hidden = !playing;
    part("task").hidden = !picture.banner;
    part("task").dataset.state = picture.banner?.state;
    board.root.dataset.tone = picture.verdict.tone;
    board.bars.show(picture.bars);
    this.showGauge();
    this.showActions();
    this.showPlayer();

    const fill = (texts) => Object.entries(texts).filter(([name, text]) => write(part(name), text ?? "")).length;
    const { headline, story } = picture.verdict;
    if (fill({ headline, story, finding: picture.finding, note: picture.note }) || wasHidden) fit(part("verdict"));
    if (fill({ "task-lead": picture.banner?.lead, "task-text": picture.banner?.text })) fit(part("task"));
  }

  showGauge() {
    const { board, part } = this;
    const { picture, memory } = board;
    part("gauge").hidden = !picture.gauge || board.playing;
    showGauge(part, picture.gauge, board.live.picture ? memory.gauge : memory.before);
  }

  showActions() {
    const { board, part } = this;
    const { picture } = board;
    part("actions").hidden = !picture.verdict.small_print || board.playing;
    board.button("answer").dataset.absent = !picture.answer;
    write(board.button("answer"), picture.answer);
    write(part("small_print"), picture.verdict.small_print);
    part("figures").replaceChildren(...picture.figures.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
  }

  showPlayer() {
    const { board, part } = this;
    const { frames, index, timer } = board.player;
    part("player").hidden = !frames.length;
    if (!frames.length) return;
    write(board.button("play"), timer ? "Pause" : "Play");
    board.button("back").ariaDisabled = index === 0;
    board.button("forward").ariaDisabled = board.button("last").ariaDisabled = !board.playing;
    write(part("count"), `${index + 1} of ${frames.length}`);
    if (!board.playing) return;
    const line = (text, number) => Object.assign(element("li", text), { ariaCurrent: number === frames[index].line ? "step" : null });
    part("code").firstChild.replaceChildren(...board.data.pseudocode.map(line));
    write(part("caption"), frames[index].caption);
    fit(part("step"));
    fit(part("code"));
  }
}
