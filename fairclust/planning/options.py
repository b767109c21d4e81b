"""A plan that the user has kept under a name, with the proof that it came with."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fairclust.algorithms import method_named, request_for
from fairclust.base import InputError, checks
from fairclust.model import Instance, Plan, schema
from fairclust.optimize.claims import Answer
from fairclust.spaces import Position, without

MAX_OPTIONS = 12

_geographies: WeakKeyDictionary[Instance, str] = WeakKeyDictionary()


class Proof(NamedTuple):
    """That the option is the best answer to a request. The checksums tell whether that still holds."""

    algorithm: str
    conditions: dict[str, Any]  # the request's
    demand: str  # a checksum of the weights
    seal: str = ""  # a checksum of all the above, the option's places, and the instance's trips and sites


@dataclass(frozen=True, eq=False)
class Option:
    """It has no demand of its own: a study judges all its options on one."""

    name: str
    k: int
    centers: list[Position]
    keep: list[Position]
    ruled_out: list[Position]
    proof: Proof | None = None

    @classmethod
    def of(cls, name: str, instance: Instance, centers: list[Position], answer: Answer | None = None) -> Option:
        """`answer` is what the search that found these centers gave."""
        decode = instance.space.decode
        option = cls(name, instance.k, centers, decode(instance.keep), decode(instance.ruled_out))
        if not (answer and answer.request and answer.plan.optimal):
            return option
        return option.sealed(
            instance, Proof(answer.request.algorithm, answer.request.conditions, _sum(instance.weights))
        )

    @classmethod
    def from_dict(cls, data: Any, instance: Instance, what: str) -> Option:
        """Positions are checked when the option is used."""
        data = checks.mapping(data, what)
        centers, keep, ruled_out = (
            list(checks.sequence(data.get(key, []), f"{what}.{key}")) for key in ("centers", "keep", "ruled_out")
        )
        k = checks.whole_number(data.get("k", instance.k), f"{what}.k", least=1)
        proof = data.get("proof")
        is_proof = isinstance(proof, dict) and proof.keys() == set(Proof._fields)
        name = checks.text(data.get("name"), f"{what}.name")
        return cls(name, k, centers, keep, ruled_out, Proof(**data["proof"]) if is_proof else None)

    def to_dict(self) -> dict[str, Any]:
        data = dict(vars(self))
        return data | {"proof": proof._asdict()} if (proof := data.pop("proof")) else data

    def sealed(self, instance: Instance, proof: Proof) -> Option:
        places = [self.centers, self.ruled_out, *([self.k] if "budget" in proof.conditions else [])]
        seal = _sum([_geography(instance), places, proof.algorithm, proof.conditions, proof.demand])
        return replace(self, proof=proof._replace(seal=seal))

    def is_sealed(self, instance: Instance) -> bool:
        """Whether it has a proof that was made on these trips and sites, and not edited since."""
        return bool(self.proof and self.sealed(instance, self.proof).proof == self.proof)

    def proved(self, instance: Instance) -> Answer | None:
        """Its proof, if the conditions of that hold on this instance."""
        if not (proof := self.proof) or proof.demand != _sum(instance.weights) or not self.is_sealed(instance):
            return None
        try:
            centers, ruled_out = (instance.space.encode(some, "places") for some in (self.centers, self.ruled_out))
            method = method_named(proof.algorithm)
            count = self.k if "budget" in proof.conditions else len(centers)  # under a budget, k is only the most
            request = request_for(replace(instance, k=count), method, **proof.conditions)
        except (InputError, TypeError):
            return None
        # A best plan stays one when other sites are ruled out, unless fairness is involved: groups lose them too.
        has_more_sites = len(without(ruled_out, instance.ruled_out)) > 0
        has_fewer_sites = len(without(instance.ruled_out, ruled_out)) > 0
        if has_more_sites or (has_fewer_sites and "alpha" in method.uses) or request.plans.objection(instance, centers):
            return None
        return Answer(Plan(self.centers, method.name, optimal=True), request)


def same_plan(one: list[Position], other: list[Position]) -> bool:
    return set(map(str, one)) == set(map(str, other))


def checksum_of(instance: Instance) -> str:
    """Of all that a search depends on, apart from its request."""
    return _sum([_geography(instance), _sum(instance.weights), _sum(instance.ruled_out)])


def _geography(instance: Instance) -> str:
    """A checksum of all that decides trips, ties, sites and costs. A large table is slow, so it is remembered."""
    if instance not in _geographies:
        parts = [*instance.space.fields().values(), instance.agents, instance.listed_sites, instance.existing]
        parts += [values for values in (instance.costs, instance.capacities) if values is not None]
        _geographies[instance] = _sum([instance.site_rule, *map(_sum, parts)])
    return _geographies[instance]


def _sum(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        data = np.ascontiguousarray(value, "<f8").tobytes()
    else:
        data = json.dumps(schema.plain(value), sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:16]
