// Saves a chart at one size and on white, whatever the window and the theme. The page's chart has loaded Plotly.
const { document } = globalThis;
const SIZE = { width: 800, height: 560 };

export default function ({ parentElement, data }) {
  const image = (format, scale) => globalThis.Plotly.toImage(structuredClone(data.figure), { format, scale, ...SIZE });
  const makers = { SVG: () => image("svg", 1), PNG: () => image("png", 3) };
  if (data.csv) makers.CSV = () => URL.createObjectURL(new Blob([data.csv], { type: "text/csv" }));

  const buttons = Object.entries(makers).map(([format, makeAddress]) => {
    const button = document.createElement("button");
    button.textContent = format;
    button.ariaLabel = `Save the chart as ${format}`;
    button.onclick = async () => {
      const link = document.createElement("a");
      link.href = await makeAddress();
      link.download = `${data.name}.${format.toLowerCase()}`;
      link.click();
    };
    return button;
  });
  parentElement.querySelector("p").replaceChildren("Save as ", ...buttons);
}
