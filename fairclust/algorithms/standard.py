"""The algorithms that stand alone. The searches for fair plans start from all of them."""

from fairclust.algorithms import greedy, line, lloyd, p_center, p_median, spanning_tree, tree, two_stage
from fairclust.algorithms.algorithm import Algorithm

STANDARD = [
    Algorithm(
        "line",
        "Line (ALG_l)",
        "A center on every λ-th person from the left.",
        steps=line.steps,
        obstacle=line.obstacle,
        uses=("lam", "fill"),
    ),
    Algorithm(
        "tree",
        "Tree (ALG_t)",
        "From the leaves up, a center wherever a subtree holds λ people.",
        steps=tree.steps,
        obstacle=tree.obstacle,
        uses=("lam", "fill"),
    ),
    Algorithm(
        "greedy",
        "Greedy (ALG_g)",
        "Balls grow around all sites; the first to hold n/k people opens.",
        steps=greedy.steps,
        uses=("fill",),
    ),
    Algorithm(
        "spanning-tree",
        "Spanning tree",
        "Centers touch every edge of the shortest tree through the people.",
        steps=spanning_tree.steps,
        obstacle=spanning_tree.obstacle,
        uses=("fill",),
    ),
    Algorithm(
        "greedy-kmeans",
        "Greedy + k-means (ALG_g⁺)",
        "Greedy's clusters share the centers by population, and each runs k-means.",
        steps=two_stage.with_kmeans,
        uses=("seed", "objective"),
    ),
    Algorithm(
        "greedy-kmedians",
        "Greedy + k-medians (ALG_g⁺)",
        "Greedy's clusters share the centers by population, and each runs k-medians.",
        steps=two_stage.with_kmedians,
        uses=("seed", "objective"),
    ),
    Algorithm(
        "kmeans",
        "k-means++",
        "The usual clustering: short squared distances, with no regard for fairness.",
        run=lloyd.kmeans,
        obstacle=lloyd.obstacle,
        uses=("seed",),
    ),
    Algorithm(
        "kmedians",
        "k-medians",
        "Lloyd's iteration with Manhattan medians, with no regard for fairness.",
        run=lloyd.kmedians,
        obstacle=lloyd.obstacle,
        uses=("seed",),
    ),
    Algorithm(
        "p-median",
        "Least total distance (p-median)",
        "The shortest trips on average.",
        run=p_median.p_median,
        uses=("seed", "time_limit"),
        objective="total distance",
    ),
    Algorithm(
        "p-center",
        "Least worst distance (p-center)",
        "The longest trip as short as possible.",
        run=p_center.p_center,
        uses=("seed", "time_limit"),
        objective="worst distance",
    ),
]
