"""Tasks that a teacher sets, and their marking. Both are links: nothing is stored, and no link holds a verdict."""
