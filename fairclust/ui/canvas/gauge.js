// How far a plan is from fair, on a scale that has 1 at the left, 2 in the middle and ∞ (null) at the right.
const along = (value) => (value === null ? 100 : (100 * Math.log(value)) / Math.log(2 * value));

// `before` is the gauge of the plan before the last move, if there was one.
export function showGauge(part, gauge, before) {
  if (!gauge) return;
  if (before?.test !== gauge.test) before = null; // groups of another size are another test
  const now = along(gauge.value);
  const then = along((before ?? gauge).value);
  const trend = now < then ? "◀ fairer" : "▶ less fair";
  const was = gauge.reading ? `, was ${before?.text}` : "";
  part("grade").textContent = gauge.grade;
  part("reading").textContent = gauge.reading;
  part("trend").textContent = before && before.text !== gauge.text && !gauge.is_secret ? trend + was : "";
  part("best-text").textContent = gauge.best_text;
  part("best").hidden = !gauge.best_text || gauge.best === gauge.impossible;
  part("now").hidden = part("trail").hidden = gauge.is_secret;
  part("impossible").hidden = gauge.impossible === 1;
  part("impossible").style.width = `${along(gauge.impossible)}%`;
  part("allowed").style.width = `${along(gauge.allowed)}%`;
  part("now").style.left = `${now}%`;
  part("best").style.left = `${along(gauge.best)}%`;
  Object.assign(part("trail").style, { left: `${Math.min(now, then)}%`, width: `${Math.abs(now - then)}%` });
}
