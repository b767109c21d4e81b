"""Exact search for the site that best meets a goal, without trying every site."""

from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import Crowd
from fairclust.auditor.sites.search import ANYWHERE_GAP, SiteSearch

__all__ = ["ANYWHERE_GAP", "Crowd", "Goal", "SiteSearch"]
