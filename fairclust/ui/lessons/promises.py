"""The findings of a lesson about an algorithm."""

from fairclust.auditor import say_least_alpha
from fairclust.base import words
from fairclust.theory.bounds import guarantee
from fairclust.ui.lessons.lesson import Seen


def promise_and_result(seen: Seen) -> str:
    """What the algorithm promises at this α, beside what the auditor measures."""
    instance = seen.instance
    settings = seen.document.settings
    report = seen.report
    measured = f"Least β is {words.at_most(report.least_beta)}, and least α is {say_least_alpha(report)}."
    if seen.document.is_own:
        return f"n = {instance.n}. {measured}"
    promised = guarantee(instance, settings.algorithm, lam=settings.keywords(settings.algorithm).get("lam"))
    best = min(promised.bounds, key=lambda bound: (bound.beta(settings.alpha), not bound.from_paper))
    paper = min(promised.bounds, key=lambda bound: (not bound.from_paper, bound.beta(settings.alpha)))
    sources = [
        f"β ≤ {words.at_most(bound.beta(settings.alpha))} ({bound.source if bound.from_paper else 'a sharper bound'})"
        for bound in dict.fromkeys([paper, best])
        if bound.beta(settings.alpha) < float("inf")
    ]
    lam = f", with a center per λ = {settings.lam or instance.quota}" if settings.algorithm in ("line", "tree") else ""
    return (
        f"n = {instance.n}{lam}. Promised at α = {words.factor(settings.alpha)}: "
        f"{' and '.join(sources) or 'nothing'}. {measured}"
    )
