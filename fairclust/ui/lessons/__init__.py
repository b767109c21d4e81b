"""The lessons, in order. They are data and plain functions; the Learn page shows them."""

from fairclust.ui.lessons import hardness, ideas, limits

LESSONS = {lesson.slug: lesson for lesson in (*ideas.LESSONS, *limits.LESSONS, *hardness.LESSONS)}
