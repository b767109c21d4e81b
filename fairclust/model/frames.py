"""Rows of agents and lists of sites as data frames, from which every table of results starts."""

from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from fairclust.model import place_names
from fairclust.model.instance import Instance


def agents_frame(instance: Instance, rows: np.ndarray, people: np.ndarray) -> pd.DataFrame:
    """Its index is `rows`."""
    columns: dict[str, Any] = {"name": instance.agent_codes(rows)}
    columns |= zip(instance.space.axes, instance.agents[rows].T, strict=False)
    columns["people"] = people if instance.divisible else people.astype(np.int64)
    return pd.DataFrame(columns, index=pd.Index(rows, name="row"))


def sites_frame(instance: Instance, positions: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame({"name": instance.site_codes(positions)})
    return table.assign(site_name=instance.site_names(positions)) if has_shown_names(instance) else table


def has_shown_names(instance: Instance) -> bool:
    """Whether any place is renamed or described. Such names get columns of their own, since joins need the codes."""
    return bool(instance.layout.keys() & place_names.FIELDS)


def on_the_map(instance: Instance, table: pd.DataFrame, positions: np.ndarray, among: str) -> pd.DataFrame:
    """A GeoDataFrame with a point for each row, if there is a map and GeoPandas is installed; otherwise `table`.

    `among` says whether the positions are those of "agents" or of "sites".
    """
    if not instance.is_on_a_map or not find_spec("geopandas"):
        return table
    import geopandas

    longitudes, latitudes = instance.located(positions, among).T
    return geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(longitudes, latitudes), crs="EPSG:4326")
