"""The commands `solve` and `audit`, and what they print."""

import argparse
import json
import logging
import math
from collections.abc import Sequence
from typing import Any

from fairclust.algorithms import checked_request, heeded, method_named, search, search_alternatives, search_expansion
from fairclust.algorithms.expanding import require_expandable
from fairclust.algorithms.runners_up import checked_count
from fairclust.auditor import audit, say_few_positions, verdict_of
from fairclust.base import InputError, checks, words
from fairclust.cli import series
from fairclust.cli.outputs import check_outputs
from fairclust.cli.overflow import overflow_fields, say_overflow
from fairclust.cli.reading import instance_of, places_of
from fairclust.cli.terminal import progress_shown
from fairclust.files import exports
from fairclust.files.saving import to_json
from fairclust.model import MAX_K, Instance, Plan, people_without_room, serve
from fairclust.optimize.claims import Answer
from fairclust.optimize.limits import cost_of, limit_keywords
from fairclust.planning import findings
from fairclust.planning.brief import Brief
from fairclust.planning.document import Document
from fairclust.planning.questions import USUAL_AIM
from fairclust.planning.study import Study

K_IS_UNUSED = "-k has no effect on fewest or cheapest, which find the number of centers."

log = logging.getLogger("fairclust")


def limit_flags(options: argparse.Namespace) -> dict[str, Any]:
    """Those that are given, as keywords."""
    return {name: value for name in ("within", *limit_keywords()) if (value := getattr(options, name)) is not None}


def setting_flags(options: argparse.Namespace) -> dict[str, Any]:
    """Those that are given, as keywords."""
    names = "lam", "alpha", "beta", "seed", "time_limit"
    given = {name: value for name in names if (value := getattr(options, name)) is not None}
    return given | ({"fill": False} if options.no_fill else {})


def solve(options: argparse.Namespace) -> None:
    _check_outputs(options)
    keywords = limit_flags(options) | ({"overflow": True} if options.overflow else {})
    needs_search = keywords or options.among or options.alternatives is not None or options.expansion
    method = method_named(options.algorithm or (USUAL_AIM if needs_search else "greedy"))
    instance = instance_of(options, options.k, any_k=method.chooses_count)
    if method.chooses_count and options.k is not None:
        log.warning(K_IS_UNUSED)
    keywords |= {name: places_of(options, name, instance) for name in ("keep", "among")} | setting_flags(options)
    if start := places_of(options, "starts", instance):
        keywords["starts"] = [start]
    for_the_audit = {name: keywords.pop(name) for name in ("alpha", "beta")}
    request = checked_request(instance, method.name, keywords | heeded(for_the_audit, method))
    if options.alternatives is not None:
        checked_count(request, options.alternatives, "alternatives")
    if options.expansion:
        require_expandable(instance, request, options.expansion)
    lines = list[str]()
    fields = dict[str, Any]()
    with progress_shown():
        found = search(instance, request, [start] if start else [])
        if options.alternatives:
            ranking = search_alternatives(instance, request, found, options.alternatives)
            found = ranking.plans[0].answer if ranking.plans else found
            lines = series.say_ranking(instance, ranking, options.alternatives)
            fields = series.ranking_fields(ranking)
        if options.expansion:
            expansion = search_expansion(instance, request, instance.k, options.expansion, [found.plan.centers])
            lines += series.say_expansion(instance, expansion)
            fields |= series.expansion_fields(expansion)
    if options.overflow and people_without_room(instance, instance.space.encode(found.plan.centers, "centers")):
        _print_without_trips(options, instance, found)
        return
    if method.chooses_count:
        instance = instance.replace(k=min(len(found.plan.centers), MAX_K if instance.anywhere else len(instance.sites)))
    _print(options, instance, found, lines, fields)


def audit_given(options: argparse.Namespace) -> None:
    _check_outputs(options)
    instance = instance_of(options, options.k)
    centers = instance.space.decode(instance.centers if len(instance.centers) else instance.existing)
    if options.centers:
        centers = places_of(options, "centers", instance) or []
    elif not centers:
        raise InputError("Give the centers to audit with --centers FILE.")
    _print(options, instance, Answer(Plan(centers, "")))


def _check_outputs(options: argparse.Namespace) -> None:
    checks.core(options.alpha, options.beta)
    check_outputs(options, [*(("--export", path) for path in options.export), ("--save", options.save)])


def _print(
    options: argparse.Namespace,
    instance: Instance,
    found: Answer,
    more: Sequence[str] = (),
    fields: dict[str, Any] | None = None,
) -> None:
    centers = found.plan.centers
    limits = found.request.plans.limits if found.request else ()
    study = Study(Document(instance, brief=Brief(within=options.within)), centers)
    report = audit(instance, centers, options.alpha, options.beta, overflow=options.overflow)
    service = serve(instance, centers, overflow=options.overflow)
    for path in options.export:
        exports.export(instance, centers, path, options.alpha, options.beta, overflow=options.overflow)
    if options.save:
        exports.write_file(options.save, to_json(instance.replace(centers=centers)))
    tables = {heading: service.by_group(heading, options.within) for heading in instance.groups}
    positions = instance.space.encode(centers, "centers")
    cost = (
        math.nan if instance.costs is None else cost_of(instance, positions, found.request and found.request.plans.keep)
    )
    if options.json:
        extra = _search_fields(found) | ({} if math.isnan(cost) else {"plan_cost": cost}) | (fields or {})
        if options.within is not None:
            extra["share_within"] = service.share_within(options.within)
        if options.overflow:
            extra |= overflow_fields(service)
        for limit in limits:
            extra |= limit.json_fields(service)
        if tables:
            extra["groups"] = {name: table.rename(str).to_dict("index") for name, table in tables.items()}
        print(exports.result_json(instance, centers, report, **extra))
        return
    verdict = verdict_of(instance, report)
    names = "; ".join(instance.site_names(positions))
    mean, worst = (instance.say_distance(value) for value in (service.mean, service.cost.max))
    lines = [
        words.sentences(found.plan.remark, "The plan below came nearest." if found.shortfall else ""),
        say_few_positions(instance),
        f"The plan has fewer centers than k, and is tested against the groups of k = {instance.k:,}."
        if found.request and found.request.plans.at_most and len(centers) < instance.k
        else "",
        f"{verdict.headline} {verdict.story}",
        verdict.small_print,
        f"{words.count(len(centers), 'center')} for {instance.say_people(instance.n)}: {names}",
        f"Distance: mean {mean}, worst {worst}, total {words.figure(service.cost.total, 7)}.",
        ""
        if math.isnan(cost) or getattr(options, "budget", None) is not None
        else f"Cost: {instance.say_money(cost)}, for the centers that are not kept.",
    ]
    if options.overflow:
        lines += say_overflow(instance, positions, service, options.within)
    elif options.within is not None:
        lines += [findings.say_trips(study, study.shown), findings.say_worst(study, study.shown)]
    lines += [words.sentences(limit.say_finding(instance, positions, service), limit.input.note) for limit in limits]
    lines += [table.to_string(float_format=words.figure) for table in tables.values()]
    print("\n".join(filter(None, [*lines, *more])))


def _print_without_trips(options: argparse.Namespace, instance: Instance, found: Answer) -> None:
    """No plan has room for everyone, so there is nothing to audit."""
    if options.save:
        log.warning("--save has no effect, since there is no plan to save.")
    if options.json:
        print(json.dumps({"n": instance.n, "k": instance.k, "centers": found.plan.centers} | _search_fields(found)))
    else:
        print(found.plan.remark)


def _search_fields(found: Answer) -> dict[str, Any]:
    plan = found.plan
    if not found.request:
        return {}
    if shortfall := found.shortfall:
        kind = "no_fair_plan" if shortfall.is_about_fairness else "no_plan"
        return {"algorithm": plan.algorithm, kind: {"proved": shortfall.is_proved, "message": plan.remark}}
    fields = {name: getattr(plan, name) for name in ("algorithm", "optimal", "timed_out", "added")}
    fields["lower_bound"] = "inf" if plan.lower_bound == math.inf else plan.lower_bound
    return fields | ({"remark": plan.remark} if plan.remark else {})
