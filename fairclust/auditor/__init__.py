"""The auditor. It knows instances and centers, and no algorithm."""

from fairclust.auditor.auditor import Auditor, audit, searched_sites
from fairclust.auditor.curve import Tradeoff, tradeoff
from fairclust.auditor.proportionality import proportionality
from fairclust.auditor.report import Coalition, Report

__all__ = ["Auditor", "Coalition", "Report", "Tradeoff", "audit", "proportionality", "searched_sites", "tradeoff"]
