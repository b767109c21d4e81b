"""The lessons, in order. They are data and plain functions; the Learn page shows them."""

from fairclust.ui.lessons import algorithms, core, hardness, limits, relaxations

MAIN_PATH = [*core.LESSONS, *relaxations.LESSONS, algorithms.BALLS]
SIDE_TRIPS = [*algorithms.SIDE_TRIPS, *limits.LESSONS, *hardness.LESSONS]
LESSONS = {lesson.slug: lesson for lesson in (*MAIN_PATH, *SIDE_TRIPS)}
