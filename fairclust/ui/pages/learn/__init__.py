"""Learn: one lesson at a time, with its task, picture and verdict beside it."""

from fairclust.ui.pages.learn.page import page
