"""Import paths that were released, and where their names live now. Programs and pickles that use them keep working."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

OLD_PATHS = {
    "algorithms.fair": ["algorithms.fairest"],
    "algorithms.plan": ["model.plan", "algorithms.options"],
    "algorithms.registry": ["algorithms.running", "algorithms.catalogue"],
    "auditor.core": ["auditor.auditor"],
    "bounds": ["theory.bounds"],
    "constructions": ["theory.constructions"],
    "errors": ["base.errors", "model.plan"],
    "experiments": ["theory.experiments"],
    "files.source": ["files.sheets.source", "files.sheets.questions"],
    "generators": ["theory.generators"],
    "instance": ["model.instance"],
    "samples": ["files.samples"],
    "service": ["model.service"],
    "spaces.coordinates": ["spaces.points"],
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        return ModuleSpec(name, self) if package == "fairclust" and rest in OLD_PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        for path in OLD_PATHS[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"fairclust.{path}"))
            vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


def install() -> None:
    """Those that `import fairclust` has loaded are also attributes of their packages, as they always were."""
    sys.meta_path.append(_OldPaths())
    for old, new in OLD_PATHS.items():
        if f"fairclust.{new[0]}" in sys.modules:
            import_module(f"fairclust.{old}")
