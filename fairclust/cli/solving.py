"""The commands `solve` and `audit`, and what they print."""

import argparse
import logging
import math
from typing import Any

from fairclust.algorithms import FEWEST, answer, heeded, method_named
from fairclust.auditor import audit, say_few_positions, verdict_of
from fairclust.base import InputError, checks, words
from fairclust.cli.outputs import check_outputs
from fairclust.cli.reading import instance_of, places_of
from fairclust.cli.terminal import progress_shown
from fairclust.files import exports
from fairclust.files.saving import to_json
from fairclust.model import MAX_K, Instance, Plan, serve
from fairclust.optimize.claims import Answer
from fairclust.optimize.limits import limit_keywords
from fairclust.planning import findings
from fairclust.planning.brief import Brief
from fairclust.planning.document import Document
from fairclust.planning.questions import USUAL_AIM
from fairclust.planning.study import Study

K_IS_UNUSED = "-k has no effect on fewest, which finds the number of centers."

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
    keywords = limit_flags(options)
    method = method_named(options.algorithm or (USUAL_AIM if keywords or options.among else "greedy"))
    instance = instance_of(options, options.k, any_k=method is FEWEST)
    if method is FEWEST and options.k is not None:
        log.warning(K_IS_UNUSED)
    keywords |= {name: places_of(options, name, instance) for name in ("keep", "among")} | setting_flags(options)
    if start := places_of(options, "starts", instance):
        keywords["starts"] = [start]
    for_the_audit = {name: keywords.pop(name) for name in ("alpha", "beta")}
    with progress_shown():
        found = answer(instance, method.name, **keywords, **heeded(for_the_audit, method))
    if method is FEWEST:
        instance = instance.replace(k=min(len(found.plan.centers), MAX_K if instance.anywhere else len(instance.sites)))
    _print(options, instance, found)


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


def _print(options: argparse.Namespace, instance: Instance, found: Answer) -> None:
    centers, limits = found.plan.centers, found.request.plans.limits if found.request else ()
    study = Study(Document(instance, brief=Brief(within=options.within)), centers)
    report, service = audit(instance, centers, options.alpha, options.beta), serve(instance, centers)
    for path in options.export:
        exports.export(instance, centers, path, options.alpha, options.beta)
    if options.save:
        exports.write_file(options.save, to_json(instance.replace(centers=centers)))
    tables = {heading: service.by_group(heading, options.within) for heading in instance.groups}
    if options.json:
        extra = _search_fields(found)
        if options.within is not None:
            extra["share_within"] = service.share_within(options.within)
        for limit in limits:
            extra |= limit.json_fields(service)
        if tables:
            extra["groups"] = {name: table.rename(str).to_dict("index") for name, table in tables.items()}
        print(exports.result_json(instance, centers, report, **extra))
        return
    verdict, positions = verdict_of(instance, report), instance.space.encode(centers, "centers")
    names = "; ".join(instance.site_names(positions))
    mean, worst = (instance.say_distance(value) for value in (service.mean, service.cost.max))
    lines = [
        words.sentences(found.plan.remark, "The plan below came nearest." if found.shortfall else ""),
        say_few_positions(instance),
        f"{verdict.headline} {verdict.story}",
        verdict.small_print,
        f"{words.count(len(centers), 'center')} for {instance.say_people(instance.n)}: {names}",
        f"Distance: mean {mean}, worst {worst}, total {words.figure(service.cost.total, 7)}.",
    ]
    if options.within is not None:
        lines += [findings.say_trips(study, study.shown), findings.say_worst(study, study.shown)]
    lines += [words.sentences(limit.say_finding(instance, positions, service), limit.input.note) for limit in limits]
    lines += [table.to_string(float_format=words.figure) for table in tables.values()]
    print("\n".join(filter(None, lines)))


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
