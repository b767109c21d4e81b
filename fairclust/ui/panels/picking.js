// Shows an SVG chart whose makers have escaped its text, and reports which of its `data-pick` parts is chosen.
export default function ({ parentElement, data, setTriggerValue }) {
  const chart = parentElement.querySelector(".chart");
  chart.innerHTML = data.svg;
  const hasLightText = Number(globalThis.getComputedStyle(chart).color.match(/[\d.]+/g)[1]) > 128;
  chart.style.colorScheme = hasLightText ? "dark" : "light";
  chart.onclick = ({ target }) => target.dataset.pick && setTriggerValue("picked", Number(target.dataset.pick));
}
