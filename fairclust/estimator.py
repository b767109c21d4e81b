"""Core-fair clustering as a scikit-learn estimator."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from fairclust.algorithms import TIME_LIMIT, OwnAlgorithm, heeded, lookup, solve
from fairclust.auditor import audit
from fairclust.base import InputError, Progress
from fairclust.model import Instance
from fairclust.spaces import index_in
from fairclust.spaces.points import in_order_of_axes

_PASSED_ON = (
    "lam",
    "time_limit",
    "fill",
    "keep",
    "among",
    "within",
    "share",
    "max_load",
    "objective",
    "starts",
    "progress",
)


@dataclass(eq=False, repr=False)
class CoreFairClustering(ClusterMixin, BaseEstimator):
    """A scikit-learn estimator that clusters with any of fairclust's algorithms, and audits the result.

    Args:
        n_clusters: The number of centers, k.
        algorithm: A name from `ALGORITHMS`, or a function of your own, as for `solve`.
        metric: "euclidean", "manhattan", "geographic" (longitude and then latitude) or "precomputed". With the
            last, X[i, j] is the distance from sample i to training sample j, and positions are indices of samples.
        sites: The positions where centers may go, or "agents" for those of the samples.
        alpha, beta: The core that the plan is audited for, and that the searches for fair plans aim at.
        random_state: The seed.
        lam, time_limit, fill, keep, among, within, share, max_load, objective, starts, progress: As for `solve`.

    Attributes:
        cluster_centers_: The centers, of shape (n_clusters, n_features). It is None for a precomputed metric.
        labels_: The index of each sample's center.
        medoid_indices_: The sample at each center, or None if some center is on no sample.
        in_core_: Whether no coalition blocks the plan.
        least_alpha_: As in a `Report`.
        least_beta_: As in a `Report`.

    Example:
        >>> model = fairclust.CoreFairClustering(n_clusters=2).fit([[0, 0], [0, 1], [8, 0], [8, 1]])
        >>> model.labels_.tolist(), model.in_core_
        ([0, 0, 1, 1], True)
    """

    n_clusters: int = 8
    _: KW_ONLY
    algorithm: str | OwnAlgorithm = "greedy"
    metric: str = "euclidean"
    sites: Any = None
    alpha: float = 1.0
    beta: float = 1.0
    lam: float | None = None
    time_limit: float = TIME_LIMIT
    random_state: Any = 0
    fill: bool = True
    keep: Any = None
    among: Any = None
    within: float | None = None
    share: float | None = None
    max_load: float | None = None
    objective: str | OwnAlgorithm | None = None
    starts: Any = None
    progress: Progress | None = None

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Place the centers for X, of shape (n_samples, n_features). A weight is so many people. `y` is ignored."""
        if self.metric == "geographic" and in_order_of_axes(X) is not X:
            raise InputError("With the geographic metric, the columns have to be longitude and then latitude.")
        X = validate_data(self, X, dtype=np.float64, ensure_non_negative=self._is_precomputed)
        fields = {"k": self.n_clusters, "weights": sample_weight}
        given = self._table(X, fields) if self._is_precomputed else self._points(X, fields)
        if not given.n:
            raise InputError("Every sample weight is zero.")
        if given.k > len(X):
            raise InputError(f"n_samples={len(X)} is fewer than n_clusters={given.k}.")
        instance = given.replace(k=given.k if given.anywhere else min(given.k, len(given.sites)))
        state = self.random_state
        seed = int(state) if isinstance(state, int | np.integer) else int(check_random_state(state).randint(2**31))
        # The audit uses α and β whatever the algorithm, and scikit-learn sets a random state on every estimator.
        keywords = heeded({"alpha": self.alpha, "beta": self.beta, "seed": seed}, lookup(self.algorithm))
        keywords |= {name: getattr(self, name) for name in _PASSED_ON}
        plan = solve(instance, self.algorithm, **keywords)
        report = audit(instance, plan.centers, self.alpha, self.beta)
        self.least_alpha_ = report.least_alpha
        self.least_beta_ = report.least_beta
        self.in_core_ = report.in_core
        centers: Any = np.array(plan.centers)
        if self._is_precomputed:
            self.cluster_centers_: Any = None
            self.medoid_indices_ = centers
        else:
            rows = index_in(centers, X)
            self._space = instance.space
            self.cluster_centers_ = centers
            self.medoid_indices_ = rows if (rows >= 0).all() else None
        self.labels_ = self._nearest(X)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The index of each sample's nearest center."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False, ensure_non_negative=self._is_precomputed)
        return self._nearest(X)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._is_precomputed
        return tags

    @property
    def _is_precomputed(self) -> bool:
        return self.metric == "precomputed"

    def _nearest(self, X: np.ndarray) -> np.ndarray:
        if self.cluster_centers_ is None:
            return X[:, self.medoid_indices_].argmin(axis=1)
        return self._space.nearest(self.cluster_centers_, X)[0]

    def _points(self, X: np.ndarray, fields: dict[str, Any]) -> Instance:
        fields |= {"space": "points", "metric": self.metric, "sites": self.sites, "agents": X}
        given = Instance.from_dict(fields, unfinished=True)
        # Ties go by input order, and an estimator's result must not depend on the order of its samples.
        order = np.lexsort(X.T[::-1])
        return given.replace(agents=X[order], weights=given.weights[order], unfinished=True)

    def _table(self, X: np.ndarray, fields: dict[str, Any]) -> Instance:
        if X.shape[0] != X.shape[1]:
            raise InputError(f"A precomputed X must be square, with a column for each sample; its shape is {X.shape}.")
        samples = np.arange(len(X))
        fields |= {"space": "matrix", "agents": samples, "sites": samples, "distances": X}
        given = Instance.from_dict(fields, unfinished=True)
        listed = self.sites is not None and not isinstance(self.sites, str)
        sites = given.space.encode(self.sites, "sites") if listed else np.flatnonzero(given.weights)
        return given.replace(ruled_out=np.setdiff1d(samples, sites), unfinished=True)
