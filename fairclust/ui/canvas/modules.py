"""Streamlit takes a component's script as one text, so its modules travel in a loader that links them."""

import json
from pathlib import Path

_LOADER = r"""
const addresses = {};
const linked = (source) => source.replace(/ from "\.\/(.+?)";/g, (_, name) => ` from "${address(name)}";`);
const address = (name) =>
  (addresses[name] ??= URL.createObjectURL(new Blob([linked(sources[name])], { type: "text/javascript" })));
export default (await import(address(entry))).default;
"""


def bundled(entry: Path) -> str:
    """One module that stands for `entry`, which may import from the files beside it."""
    sources = {file.name: file.read_text(encoding="utf-8") for file in sorted(entry.parent.glob("*.js"))}
    return f"const sources = {json.dumps(sources)};\nconst entry = {json.dumps(entry.name)};{_LOADER}"
