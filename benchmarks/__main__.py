"""`python -m benchmarks [SECTION ...]` prints Markdown tables. With no section it runs them all."""

import sys

from benchmarks import browser, growth, quality, speed

SECTIONS = {
    "audit": speed.audits,
    "greedy": speed.greedy,
    "hard": speed.hard_cases,
    "growth": growth.points,
    "spaces": growth.other_spaces,
    "drag": browser.drags,
    "class": browser.classroom,
    "fairest": quality.on_public_data,
    "mixtures": quality.on_mixtures,
    "proofs": quality.proofs,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - SECTIONS.keys():
        sys.exit(f"No such section: {', '.join(unknown)}. There are: {', '.join(SECTIONS)}.")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n### {name}\n")
        for number, row in enumerate(SECTIONS[name]()):
            if not number:
                print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
            print(f"| {' | '.join(row.values())} |", flush=True)
