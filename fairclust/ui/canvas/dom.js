// Users' text only ever goes in as text.
const { document } = globalThis;
const SMALLEST_FIT = 0.66;

export const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

// A screen reader reads out whatever is written, even if it is what stood there. True if the text is new.
export function write(target, text) {
  if (target.textContent === text) return false;
  target.textContent = text;
  return true;
}

// Shrinks the type in a box of fixed size until it fits. What is still too long scrolls.
export function fit(box) {
  for (let scale = 1; scale >= SMALLEST_FIT; scale -= 0.055) {
    box.style.setProperty("--fit", scale);
    if (box.scrollHeight <= box.clientHeight) break;
  }
  box.dataset.scrolls = box.scrollHeight > box.clientHeight;
}
