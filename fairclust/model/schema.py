"""The fields of an instance file, and how they map to the attributes of `Instance`."""

import difflib
from collections.abc import Mapping
from typing import Any

import numpy as np

from fairclust.base import InputError, checks, words
from fairclust.model import layout, site_values
from fairclust.model.groups import checked_groups
from fairclust.model.layout import checked_layout
from fairclust.roads import Network
from fairclust.spaces import SPACES, Space

VERSION = 3
SINCE_2 = {"groups", "arcs_in"}
MAX_K = 10_000
MAX_PEOPLE = 1e15  # floats count whole people exactly up to here

_POSITION_LISTS = ("centers", "existing", "keep", "ruled_out")
_TEXTS = ("name", "description", "unit")
_LABELS = ("labels", "site_labels", "existing_labels")
_COMMON = {"version", "space", "k", "agents", "weights", "sites", "layout", *_POSITION_LISTS, *_TEXTS, *_LABELS}


def read_fields(data: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of the instance that `data` describes."""
    data = {key: value for key, value in checks.mapping(data, "An instance").items() if value is not None}
    version = checks.whole_number(data.get("version", VERSION), "version", least=1)
    if version > VERSION:
        raise InputError(
            f"This instance has format version {version}, and this fairclust reads up to version {VERSION}. "
            "Upgrade fairclust to open it."
        )
    if (kind := checks.text(checks.field(data, "space"), "space")) not in SPACES:
        raise InputError(f"space must be {words.either(list(SPACES))}, not {checks.shown(kind)}.")
    space = SPACES[kind].from_fields(data)
    agents = space.read_agents(data)
    site_rule, listed = _sites(data, space)
    fields: dict[str, Any] = {key: space.encode(data.get(key, []), key) for key in _POSITION_LISTS}
    if site_rule == "anywhere" and len(fields["ruled_out"]):
        raise InputError("ruled_out needs a list of sites, and this instance allows centers anywhere.")
    for key, named in zip(_LABELS, (agents, listed, fields["existing"]), strict=True):
        fields[key] = _labels(data.get(key), key, len(named))
    try:
        fields["groups"] = checked_groups(data.get("groups", {}), len(agents))
        data.pop("groups", None)
    except InputError:
        if version > 1:  # version 1 carried any field of that name along
            raise
        fields["groups"] = {}
    fields |= site_values.read_site_values(data, version, len(listed))
    return fields | {
        "space": space,
        "k": checks.whole_number(checks.field(data, "k"), "k", least=1, most=MAX_K),
        "agents": agents,
        "weights": _weights(data.get("weights"), len(agents)),
        "site_rule": site_rule,
        "listed_sites": listed,
        "layout": checked_layout(data.get("layout", {}), space, len(agents)),
        "extras": _extras(data, space),
        **{key: checks.text(data.get(key, ""), key) for key in _TEXTS},
    }


def write_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """The inverse of `read_fields`. Long lists of numbers stay arrays; `plain` converts them."""
    space = given["space"]
    weights = given["weights"]
    data: dict[str, Any] = {"version": 1, "space": space.kind, "k": given["k"]}
    data |= {key: given[key] for key in _TEXTS if given[key]}
    if space.is_metric:  # a table's agents and sites are among its own fields
        data["agents"] = space.written(given["agents"])
        if given["site_rule"] != space.usual_sites:
            data["sites"] = space.written(given["listed_sites"]) if given["site_rule"] == "listed" else "agents"
    data |= space.fields()
    if (weights != 1).any():
        data["weights"] = weights if (weights % 1).any() else weights.astype(np.int64)
    data |= {key: space.written(given[key]) for key in _POSITION_LISTS if len(given[key])}
    data |= {key: given[key] for key in (*_LABELS, "groups", "layout") if given[key]}
    of_sites = {key: site_values.written(given[key]) for key in site_values.BLANK if given[key] is not None}
    # The lowest version that will do, so that as many releases as possible can open the file.
    has_since_2 = bool(given["groups"]) or "arcs_in" in space.fields()
    versions = [2 if has_since_2 else 1, layout.version_of(given["layout"]), _version_of_study(given["extras"])]
    data |= of_sites | {"version": max(*versions, site_values.SINCE if of_sites else 1)}
    extras = site_values.set_aside(given["extras"]) if data["version"] >= site_values.SINCE else given["extras"]
    return data | {key: value for key, value in extras.items() if key not in data}


def _version_of_study(extras: Mapping[str, Any]) -> int:
    """An earlier release would drop scenarios of demand, a held size of group, questions' inputs and proofs.

    It would also take the roads on the map for those of every population.
    """
    brief = extras.get("planning_brief")
    options = extras.get("scenarios")
    has_new_brief = isinstance(brief, dict) and brief.keys() & {"group_share", "inputs"}
    has_proof = isinstance(options, list) and any(isinstance(one, dict) and "proof" in one for one in options)
    return 3 if extras.keys() & {"planning_demands", "population_trips"} or has_new_brief or has_proof else 1


def plain(value: Any) -> Any:
    """A deep copy made of JSON's types alone."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, layout.Shapes | Network):
        return plain(value.as_json)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def _sites(data: Mapping[str, Any], space: Space) -> tuple[str, np.ndarray]:
    sites = data.get("sites")
    if sites is None:
        return space.usual_sites, space.encode([], "sites")
    if not isinstance(sites, str):
        return "listed", space.encode(sites, "sites")
    if sites != "agents":
        raise InputError(f'sites must be a list of positions or "agents", not {checks.shown(sites)}.')
    return "agents", space.encode([], "sites")


def _weights(given: Any, rows: int) -> np.ndarray:
    weights = checks.numbers(np.ones(rows) if given is None else given, "weights", least=0)
    if len(weights) != rows:
        raise InputError(f"weights has {len(weights)} entries for {rows} agents; it needs one for each.")
    if weights.sum() > MAX_PEOPLE:
        raise InputError(f"The weights add up to {weights.sum():g}; the limit is {MAX_PEOPLE:g}.")
    return weights


def _labels(given: Any, what: str, count: int) -> tuple[str, ...] | None:
    if given is None:
        return None
    labels = tuple(map(str, checks.names(given, what)))
    if len(labels) != count:
        raise InputError(f"{what} has {len(labels)} names for {count} positions; it needs one for each.")
    return labels or None


def _extras(data: Mapping[str, Any], space: Space) -> dict[str, Any]:
    """Other fields are carried along, unless one looks like a misspelt field that is missing."""
    known = {*_COMMON, *space.own_fields}
    extras = {key: plain(value) for key, value in data.items() if key not in known}
    for key in extras:
        for meant in difflib.get_close_matches(str(key).lower(), sorted(known - data.keys() - SINCE_2), 1, cutoff=0.85):
            raise InputError(f"The instance has a field {checks.shown(key)}. Did you mean {meant!r}?")
    return extras
