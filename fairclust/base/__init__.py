"""What every other package needs: errors, checks of arguments, numbers in words, and time limits."""
