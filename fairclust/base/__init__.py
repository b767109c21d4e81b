"""What every other package needs: errors, checks of arguments, numbers in words, and time limits."""

from fairclust.base.clock import Clock, Progress, beat, following, listening, tell
from fairclust.base.errors import InputError
from fairclust.base.home import HOME
