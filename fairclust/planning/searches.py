"""The searches that complete a study once its question has an answer: runners-up, and plans of other sizes."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from fairclust.algorithms import Expansion, Ranking, method_named, request_for, search_alternatives, search_expansion
from fairclust.planning.document import Document
from fairclust.planning.options import checksum_of
from fairclust.planning.study import Study
from fairclust.spaces import without

RANKED = 3  # the answer, and two runners-up
RANKING_TIME = 3.0  # seconds

# Does picklable work, given all that it depends on and what to call it.
Runner = Callable[[tuple[Hashable, ...], Callable[[], Any], str], Any]


def _at_once(key: tuple[Hashable, ...], work: Callable[[], Any], doing: str) -> Any:
    return work()


def completed(study: Study, run: Runner = _at_once) -> Study:
    return replace(study, ranking=_ranking(study, run), expansion=_expansion(study.document, run))


def most_compared(document: Document) -> int:
    """The largest plan in the chart of what each further facility buys."""
    instance = document.instance
    most = max(document.brief.up_to or 1, instance.k)
    if instance.anywhere:
        return most
    return min(most, len(instance.sites), len(instance.keep) + len(without(instance.sites, instance.keep)))


def _ranking(study: Study, run: Runner) -> Ranking | None:
    answer = study.answer
    instance = study.instance
    # Where sites are anywhere, the second best is the best moved by a hair.
    if not answer or not answer.request or not answer.request.objective or answer.shortfall or study.document.is_own:
        return None
    if instance.anywhere and answer.request.plans.among is None:
        return None
    request = replace(answer.request, time_limit=min(RANKING_TIME, answer.request.time_limit))
    work = partial(search_alternatives, instance.without_map(), request, replace(answer, request=request), RANKED)
    return run(("ranking", checksum_of(instance), repr(request), repr(study.centers)), work, "Looking for runners-up")


def _expansion(document: Document, run: Runner) -> Expansion | None:
    """It does not depend on which of its plans is on the map."""
    if not (document.is_searched and document.question.shows_further):
        return None
    most = most_compared(document)
    keywords = document.keywords
    instance = replace(document.instance.without_map(), k=most)
    by = "budget" if document.brief.by_money and instance.costs is not None else "count"
    if by == "budget":
        keywords.pop("budget", None)
    if "alpha" in keywords:
        keywords["alpha"] = instance.alpha_of(document.group_size)
    request = request_for(instance, method_named(document.method), **keywords)
    starts = [option.centers for option in document.options if option.centers in document.starts]
    work = partial(search_expansion, instance, request, most, by, starts, holds_group_size=True)
    return run(("expansion", checksum_of(instance), repr(request), by, repr(starts)), work, "Comparing sizes")
