import pickle
from pathlib import Path

import numpy as np
import obvious
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from sklearn.utils.estimator_checks import parametrize_with_checks

from fairclust import CoreFairClustering, InputError

POINTS = np.random.default_rng(0).normal(size=(12, 2)) + np.repeat([[0, 0], [9, 0], [0, 9]], 4, axis=0)
DISTANCES = cdist(POINTS, POINTS)


def not_for_distances(estimator):
    reason = "it passes features, whatever the metric"
    return {"check_clustering": reason} if estimator.metric == "precomputed" else {}


@parametrize_with_checks(
    [CoreFairClustering(n_clusters=2), CoreFairClustering(n_clusters=2, metric="precomputed")],
    expected_failed_checks=not_for_distances,
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("algorithm", ["p-median", "fairest"])
def test_precomputed_distances_give_the_medoids_of_the_points(algorithm):
    table = CoreFairClustering(3, algorithm=algorithm, metric="precomputed").fit(DISTANCES)
    points = CoreFairClustering(3, algorithm=algorithm, sites="agents").fit(POINTS)
    assert sorted(table.medoid_indices_) == sorted(points.medoid_indices_) and table.cluster_centers_ is None
    assert (POINTS[points.medoid_indices_] == points.cluster_centers_).all()
    data = {"space": "points", "k": 3, "agents": POINTS.tolist(), "sites": "agents"}
    assert table.least_beta_ == approx(obvious.least_beta(data, points.cluster_centers_.tolist()))
    assert (table.predict(DISTANCES[:5]) == table.labels_[:5]).all()
    assert table.labels_[table.medoid_indices_].tolist() == [0, 1, 2]


def test_which_samples_may_be_medoids():
    model = CoreFairClustering(2, metric="precomputed", sites=[5, 11])
    assert sorted(model.fit(DISTANCES).medoid_indices_) == [5, 11]
    weights = np.arange(12) >= 10
    assert sorted(model.set_params(sites=None).fit(DISTANCES, sample_weight=weights * 1).medoid_indices_) == [10, 11]
    assert CoreFairClustering(3, algorithm="kmeans").fit(POINTS).medoid_indices_ is None
    with pytest.raises(InputError, match=r"square.*\(12, 2\)"):
        model.fit(DISTANCES[:, :2])


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_estimators_pickled_by_the_first_release_still_predict():
    models = pickle.loads((Path(__file__).parent / "released" / "estimators.pickle").read_bytes())
    assert [model.metric for model in models] == ["euclidean", "manhattan", "geographic"]
    for model in models:
        assert model.predict([[9, 1], [-1, 0]]).tolist() == [1, 0] and model.in_core_
