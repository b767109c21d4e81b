"""Write fairclust/figures/world.npz from Natural Earth's 1:10m shapefiles, which are in the public domain.

Run as `python -m scripts.make_world FOLDER`. Debian's libmagics++-data has the files under usr/share/magics/10m,
with the lakes cut out of the land.
"""

import sys
from pathlib import Path

import numpy as np
import pyogrio
import shapely

from fairclust.figures.world import FILE, PER_DEGREE

TOLERANCE = 0.002  # degrees


def read(folder: Path, name: str, *columns: str) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    about, _, shapes, values = pyogrio.raw.read(folder / f"ne_10m_{name}.shp", columns=columns, encoding="cp1252")
    return shapely.from_wkb(shapes), dict(zip(about["fields"], values, strict=True))


def packed(name: str, shapes: np.ndarray) -> dict[str, np.ndarray]:
    """Points as steps from the one before, which compress well."""
    valid = shapely.make_valid(shapes[~shapely.is_missing(shapes)], method="structure", keep_collapsed=False)
    parts = shapely.get_parts(shapely.set_precision(shapely.simplify(valid, TOLERANCE), 1 / PER_DEGREE))
    parts = parts[~shapely.is_empty(parts)]
    _, points, offsets = shapely.to_ragged_array(parts)
    steps = np.diff((points * PER_DEGREE).round().astype(np.int32), axis=0, prepend=np.zeros((1, 2), np.int32))
    return {name: np.ascontiguousarray(steps.T)} | {f"{name}_{level}": starts for level, starts in enumerate(offsets)}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    places, towns = read(folder, "populated_places_simple", "name", "pop_max")
    order = np.argsort(-towns["pop_max"], kind="stable")
    arrays = packed("land", read(folder, "land")[0]) | packed("borders", read(folder, "admin_0_boundary_lines_land")[0])
    arrays |= {
        "towns": shapely.get_coordinates(places)[order].astype(np.float32),
        "names": towns["name"][order].astype(str),
    }
    np.savez_compressed(FILE, allow_pickle=False, **arrays)
