"""Find the site whose growing ball is the next to hold a quota of uncaptured agents.

Agent i counts toward site y at radius δ while d(i, y) ≤ δ < stay_i, where stay_i (kept as the people's
`costs`) is the radius at which an open center captures it. Counts can therefore fall as well as rise,
and a site's opening radius can jump when it moves; only lower bounds on distances carry over to
neighbouring sites.
"""

from fairclust.algorithms.balls.next_ball import NextBall
