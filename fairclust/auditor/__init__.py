"""The auditor. It knows instances and centers, and no algorithm."""

from fairclust.auditor.auditor import Auditor, audit, proposed, searched_sites
from fairclust.auditor.curve import Tradeoff, tradeoff
from fairclust.auditor.proportionality import proportionality
from fairclust.auditor.report import Coalition, Report
from fairclust.auditor.strength import best_coalitions, site_strengths
from fairclust.auditor.verdict import Verdict, say_few_positions, say_least_alpha, verdict_of, verdict_on_proposal
