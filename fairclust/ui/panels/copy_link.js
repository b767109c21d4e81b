// A link, with a button that copies it.
async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    return globalThis.document.execCommand("copy"); // a page that is served without HTTPS has no clipboard
  }
}

export default function ({ parentElement, data }) {
  const field = Object.assign(parentElement.querySelector("input"), { value: data.link, ariaLabel: data.label });
  const button = Object.assign(parentElement.querySelector("button"), { textContent: "Copy", ariaLabel: `Copy: ${data.label}` });
  button.onclick = async () => (button.textContent = (await copy(field)) ? "Copied" : "Press Ctrl+C");
}
