"""Pure covering problems, in which all that counts of a site is whom it reaches. `settling.py` has the method."""

from fairclust.optimize.cover.fewest import Fewest
from fairclust.optimize.cover.highs import one_solver
from fairclust.optimize.cover.most import MostReached
from fairclust.optimize.cover.reach import Reach
from fairclust.optimize.cover.settling import settle

__all__ = ["Fewest", "MostReached", "Reach", "one_solver", "settle"]
