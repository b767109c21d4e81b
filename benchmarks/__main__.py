"""`python -m benchmarks [SECTION ...]` prints Markdown tables. With no section it runs them all."""

import logging
import sys

from benchmarks import anywhere, browser, budget, capacities, coverage, growth, quality, roads, searches, speed
from fairclust import InputError

SECTIONS = {
    "audit": speed.audits,
    "greedy": speed.greedy,
    "centers": speed.many_centers,
    "overlapping": speed.overlapping_clusters,
    "curves": speed.curves,
    "hard": speed.hard_cases,
    "growth": growth.points,
    "spaces": growth.other_spaces,
    "graph": growth.against_all_pairs,
    "drag": browser.drags,
    "beside": browser.beside_a_search,
    "class": browser.classroom,
    "fairest": quality.on_public_data,
    "mixtures": quality.on_mixtures,
    "coverage": coverage.against_spopt,
    "highs": coverage.against_highs,
    "capacities": capacities.against_spopt,
    "budget": budget.with_money,
    "roads": roads.on_roads,
    "proofs": searches.fairest_proofs,
    "lines": anywhere.on_lines,
    "planes": anywhere.in_planes,
    "sites": searches.many_sites,
    "median": searches.median_proofs,
    "fasterpam": searches.against_fasterpam,
    "limits": searches.time_limits,
}

if __name__ == "__main__":
    logging.getLogger("fairclust").setLevel(logging.ERROR)  # notes on how the files are read
    if unknown := set(sys.argv[1:]) - SECTIONS.keys():
        sys.exit(f"No such section: {', '.join(unknown)}. There are: {', '.join(SECTIONS)}.")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n### {name}\n")
        try:
            for number, row in enumerate(SECTIONS[name]()):
                if not number:
                    print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
                print(f"| {' | '.join(row.values())} |", flush=True)
        except (InputError, ModuleNotFoundError) as missing:
            print(f"Skipped: {missing}")
