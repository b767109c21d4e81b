"""Exact search for the site that best meets a goal, without trying every site."""

from fairclust.search.crowd import Crowd
from fairclust.search.goal import Goal
from fairclust.search.sites import ANYWHERE_GAP, SiteSearch

__all__ = ["ANYWHERE_GAP", "Crowd", "Goal", "SiteSearch"]
