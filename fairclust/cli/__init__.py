"""The command line."""

from fairclust.cli.commands import main
