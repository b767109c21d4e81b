"""Exact search for the site that best meets a goal, without trying every site."""

from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import People
from fairclust.auditor.sites.search import SiteSearch, site_search
