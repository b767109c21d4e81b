"""λ, the number of people for each center in the line and tree algorithms."""

from fairclust.base import checks
from fairclust.model.instance import Instance


def usual_lambdas(instance: Instance) -> tuple[float, float]:
    """The paper's two choices: ⌈n/k⌉, which is the default, and ⌈n/(k+1)⌉."""
    n, parts = instance.n, instance.k + 1
    return instance.quota, n / parts if instance.divisible else -(-n // parts)


def checked_lambda(instance: Instance, lam: float | None) -> float:
    if lam is None:
        return instance.quota
    if instance.divisible:
        return checks.number(lam, "lambda (λ)", least=1e-100)
    return checks.whole_number(lam, "lambda (λ)", least=1)
