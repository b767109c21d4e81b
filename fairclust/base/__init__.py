"""What every other package needs: errors, checks of arguments, numbers in words, headings, and time limits."""

from fairclust.base.clock import Clock, News, Progress, beat, following, listening, stopped_by, tell
from fairclust.base.errors import InputError
from fairclust.base.home import HOME
