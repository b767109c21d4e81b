"""Inputs as the command line calls them."""

import shlex
from collections.abc import Mapping
from typing import Any

from fairclust.base.terms import Terms

LISTED_ROWS = 12
_IRREGULAR = {"k": "-k", "lam": "--lambda", "fill": "--no-fill", "columns": "--column", "speeds": "--speed"}


class Flags(Terms):
    def subject(self, keyword: str) -> str:
        return self.name(keyword)

    def name(self, keyword: str) -> str:
        return _IRREGULAR.get(keyword, f"--{keyword.replace('_', '-')}")

    def setting(self, choices: Mapping[str, Any], file: str = "") -> str:
        prefix = f"{file}:" if file else ""
        return " ".join(flag for keyword, value in choices.items() for flag in self._flags(keyword, value, prefix))

    def _flags(self, keyword: str, value: Any, prefix: str) -> list[str]:
        flag = self.name(keyword)
        if isinstance(value, Mapping):
            return [f"{flag} {shlex.quote(f'{prefix}{key}={item}')}" for key, item in value.items()]
        if keyword == "skip":
            more = ",…" if len(value) > LISTED_ROWS else ""
            return [f"{flag} {prefix}{','.join(map(str, value[:LISTED_ROWS]))}{more}"]
        if keyword == "header":
            value = "yes" if value else "no"
        if value is True:
            return [flag]
        written = f"{value:.15g}" if isinstance(value, float) else str(value)
        return [f"{flag} {shlex.quote(prefix + written)}"]
