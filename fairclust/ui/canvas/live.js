// Asks Python for the picture that a gesture would lead to (ui/live.py). One question is in flight at a time, and of
// those that come up meanwhile only the latest is asked.
import { belowPage, tab } from "./tab.js";
import { unpackPicture } from "./unpack.js";

const LONGEST_WAIT = 250; // milliseconds that a finished gesture waits for its answer before the page hears of it

export class Live {
  constructor(board) {
    Object.assign(this, { board, picture: null, wanted: null, answered: null, asking: false, declined: false });
  }

  // Whether the picture on screen is of an earlier moment than the hand.
  get behind() {
    return this.wanted !== this.answered;
  }

  // `draft` is a gesture that is still under way. Resolves once the answer is on screen.
  ask(draft) {
    const { memory } = this.board;
    this.wanted = JSON.stringify({ page: tab.page, events: [...memory.pending, ...(draft ? [draft] : [])] });
    this.board.showLag();
    if (!this.asking && this.behind && !this.declined) this.asking = this.loop().finally(() => (this.asking = false));
    return Promise.race([this.asking, new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT))]);
  }

  async loop() {
    while (this.wanted && this.behind && !this.declined) {
      const [body, { live, stamp }] = [this.wanted, this.board.data];
      const response = await fetch(belowPage(live), { method: "POST", body }).catch(() => null);
      const picture = response?.status === 200 ? await response.json().catch(() => null) : null;
      if (!this.wanted || stamp !== this.board.data.stamp) continue; // the page has moved on since the question
      if (picture) Object.assign(this, { picture: unpackPicture(picture), answered: body });
      else Object.assign(this, { picture: null, declined: true });
      this.board.refresh();
    }
  }

  end() {
    Object.assign(this, { picture: null, wanted: null, answered: null, declined: false });
  }
}
