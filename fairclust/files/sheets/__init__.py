"""A file as rows and columns of cells."""
