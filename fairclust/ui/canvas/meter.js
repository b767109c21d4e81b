// How far a plan is from fair: its least β on a scale that has 1 at the left, 2 in the middle and ∞ at the right.
const along = (beta) => (beta === null ? 100 : (100 * Math.log(beta)) / Math.log(2 * beta));

// `before` is the meter of the plan before the last move, if there was one.
function showMeter(part, meter, before) {
  part("meter").hidden = !meter;
  if (!meter) return;
  if (String(before?.test) !== String(meter.test)) before = null; // groups of another size are another test
  const [now, then] = [along(meter.beta), along((before ?? meter).beta)];
  const moved = before && before.text !== meter.text;
  part("grade").textContent = meter.grade;
  part("reading").textContent = `${meter.name} ${meter.text}`;
  part("trend").textContent = moved ? `${now < then ? "◀ fairer" : "▶ less fair"}, was ${before.text}` : "";
  part("trend").dataset.way = now < then ? "fairer" : "worse";
  part("best-text").textContent = meter.best_text ?? "";
  part("best").hidden = !meter.best_text;
  part("fair").style.width = `${along(meter.allowed)}%`;
  part("now").style.left = `${now}%`;
  part("best").style.left = `${along(meter.best ?? null)}%`;
  Object.assign(part("trail").style, { left: `${Math.min(now, then)}%`, width: `${Math.abs(now - then)}%` });
}
