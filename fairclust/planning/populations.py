"""Results by population, where several share one plan and each has its own trips."""

from collections.abc import Sequence

from fairclust.base import words
from fairclust.model.populations import POPULATION
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study
from fairclust.planning.tables import Column, Table

MOST_SAID = 4  # populations in a sentence


def has_populations(study: Study) -> bool:
    return len(set(study.instance.groups.get(POPULATION, ()))) > 1


def say_populations(study: Study, option: Outcome) -> str:
    if not has_populations(study) or len(means := option.group_means(POPULATION)) > MOST_SAID:
        return ""
    parts = []
    for name, mean in means.items():
        was = ""
        if study.today and option is not study.today:
            was = f" ({study.with_today} {study.trip(study.today.group_means(POPULATION)[name])})"
        parts.append(f"{study.trip(mean)} for “{name}”{was}")
    return f"By population, the average trip is {words.both(parts)}."


def populations_table(study: Study, options: Sequence[Outcome]) -> Table:
    """A row for each option and population."""
    rows = [
        (option.name, str(name), figures["people"], figures["mean"], figures["max"], figures["share"])
        for option in options
        for name, figures in option.service.by_group(POPULATION, study.within).iterrows()
    ]
    kinds = {
        "": "text",
        POPULATION: "text",
        study.instance.nouns[1].capitalize(): "people",
        "Average trip": "trip",
        "Longest trip": "trip",
        f"Within {study.standard}": "share",
    }
    columns = zip(kinds.items(), zip(*rows, strict=True), strict=True)
    return Table("By population", [Column(title, values, kind) for (title, kind), values in columns])
