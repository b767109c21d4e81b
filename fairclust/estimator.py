"""Core-fair clustering as a scikit-learn estimator."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from fairclust.algorithms.registry import TIME_LIMIT, solve
from fairclust.auditor import audit
from fairclust.errors import InputError
from fairclust.instance import Instance


class CoreFairClustering(ClusterMixin, BaseEstimator):
    """Cluster with any of fairclust's algorithms, and audit the result.

    The parameters are those of `fairclust.solve` and of an instance. Fitting sets `cluster_centers_`
    (n_clusters, n_features), `labels_` (n_samples,), `least_alpha_`, `least_beta_` and `in_core_`.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        algorithm: str = "greedy",
        metric: str = "euclidean",
        sites: Any = None,
        alpha: float = 1.0,
        beta: float = 1.0,
        lam: float | None = None,
        time_limit: float = TIME_LIMIT,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.algorithm = algorithm
        self.metric = metric
        self.sites = sites
        self.alpha = alpha
        self.beta = beta
        self.lam = lam
        self.time_limit = time_limit
        self.random_state = random_state

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        X = validate_data(self, X, dtype=np.float64)
        fields = {"space": "points", "metric": self.metric, "k": self.n_clusters, "sites": self.sites}
        given = Instance.from_dict(fields | {"agents": X, "weights": sample_weight}, unfinished=True)
        if not given.n:
            raise InputError("Every sample weight is zero.")
        if given.k > len(X):
            raise InputError(f"n_samples={len(X)} is fewer than n_clusters={given.k}.")
        # Ties go by input order, and an estimator's result must not depend on the order of its samples.
        order = np.lexsort(X.T[::-1])
        k = given.k if given.anywhere else min(given.k, len(given.sites))
        instance = given.replace(agents=X[order], weights=given.weights[order], k=k)
        state = self.random_state
        seed = int(state) if isinstance(state, int | np.integer) else int(check_random_state(state).randint(2**31))
        plan = solve(
            instance,
            self.algorithm,
            lam=self.lam,
            alpha=self.alpha,
            beta=self.beta,
            seed=seed,
            time_limit=self.time_limit,
        )
        report = audit(instance, plan.centers, self.alpha, self.beta)
        self._space = instance.space
        self.cluster_centers_ = np.array(plan.centers)
        self.labels_ = instance.space.nearest(self.cluster_centers_, X)[0]
        self.least_alpha_, self.least_beta_, self.in_core_ = (report.least_alpha, report.least_beta, report.in_core)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The index of each sample's nearest center."""
        check_is_fitted(self)
        return self._space.nearest(self.cluster_centers_, validate_data(self, X, dtype=np.float64, reset=False))[0]
