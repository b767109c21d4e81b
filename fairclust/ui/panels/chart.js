// Saves a chart at one size and on white, whatever the window and the theme. The page's chart has loaded Plotly.
const SIZE = { width: 800, height: 500 };

export default function ({ parentElement, data }) {
  const image = (format) => window.Plotly.toImage(structuredClone(data.figure), { format, ...SIZE, scale: format === "png" ? 3 : 1 });
  const makers = { SVG: () => image("svg"), PNG: () => image("png") };
  if (data.csv) makers.CSV = () => URL.createObjectURL(new Blob([data.csv], { type: "text/csv" }));
  const buttons = Object.entries(makers).map(([name, make]) => {
    const save = async () => Object.assign(document.createElement("a"), { href: await make(), download: `fairclust.${name.toLowerCase()}` }).click();
    return Object.assign(document.createElement("button"), { textContent: name, ariaLabel: `Save the chart as ${name}`, onclick: save });
  });
  parentElement.querySelector("p").replaceChildren("Save as ", ...buttons);
}
