"""Pictures as plain data: layers of marks and lines, which the canvas paints and `svg` writes out."""
