"""Plan: a planner's question, its answer on a map, and a report. The same engine, in a planner's words."""

from fairclust.ui.pages.plan.page import page
