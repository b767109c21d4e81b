"""The algorithms: a file each, entered in `standard.py` and run through `registry.py`."""
