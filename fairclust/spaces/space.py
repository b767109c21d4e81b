"""What every space can do, and say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal

import numpy as np

from fairclust.base import beat, checks

Position = Any  # as users write it: a number, a list of numbers, or a name
SiteRule = Literal["anywhere", "agents", "vertices", "listed"]

TIE = 1e-10  # distances that differ by less than this, relatively, are equal
BLOCK = 1 << 17  # distances held at once; small enough to stay in the processor's cache


class Space(ABC):
    """Measures from sites to agents. A new space needs the abstract methods; the rest have plain defaults.

    Inside the engine positions are arrays with a row each: coordinates, or the index of a vertex,
    row or column. `encode` and `decode` translate from and to what users write.
    """

    kind: str  # the "space" field of an instance file
    own_fields: tuple[str, ...] = ()  # of an instance file, besides those that every space has
    usual_sites: SiteRule = "agents"  # unless an instance lists its own
    every_site = np.arange(0)  # of a space that has finitely many
    axes: tuple[str, ...] = ()  # the names of its coordinates, if it has any
    ball = ""  # the shape of a ball in a picture, if it has one
    unit = ""  # of distance, if the space fixes it
    listed_noun = "candidate sites"
    everywhere = ""  # what is searched when sites are anywhere, in words
    is_metric = True  # agents and sites are points of one metric space, as a table's rows and columns are not
    is_line = is_tree = geographic = False
    searches_paths = False  # a site's distances cost a pass over the whole space, however few are wanted

    @classmethod
    @abstractmethod
    def from_fields(cls, data: Mapping[str, Any]) -> "Space":
        """From an instance file."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """The fields of an instance file that define this space."""

    @abstractmethod
    def encode(self, positions: Any, what: str) -> np.ndarray:
        """Check a list of positions, which errors call `what`."""

    @abstractmethod
    def decode(self, positions: np.ndarray) -> list[Position]: ...

    @abstractmethod
    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        """An array of shape (sites, agents)."""

    @abstractmethod
    def describe(self, rows: int) -> tuple[str, str]:
        """So many rows of agents, and their distances, in words: "3 places on a line", "distances"."""

    def read_agents(self, data: Mapping[str, Any]) -> np.ndarray:
        return self.encode(checks.field(data, "agents"), "agents")

    def written(self, positions: np.ndarray) -> Any:
        """As `decode`, but a long list of numbers may stay an array."""
        return self.decode(positions)

    def scaled_fields(self, scale: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
        """Those of its own fields that hold distances, with `scale` applied to them."""
        return {}

    def named_positions(self) -> dict[str, Position]:
        return {}

    def position_names(self, positions: np.ndarray) -> list[str]:
        return [str(position) for position in self.decode(positions)]

    def agent_names(self, agents: np.ndarray, rows: np.ndarray) -> list[str]:
        return [f"Agent {row + 1}" for row in rows]

    def layout_sizes(self) -> dict[str, int]:
        """The lists of places that an instance's `layout` may have, and their lengths."""
        return {}

    def choices(self) -> dict[str, dict[Any, str]]:
        """Its fields that a user may switch, each with its values and their titles."""
        return {}

    def bulk(self, agents: int, sites: int) -> int:
        """About how many rows, edges and table cells an instance of it holds."""
        return agents + sites

    def tour(self, positions: np.ndarray) -> np.ndarray:
        """An order of the positions in which neighbours tend to be near."""
        return np.arange(len(positions))

    def embed(self, positions: np.ndarray) -> np.ndarray:
        """The form that `gaps` takes. A search that measures the same agents often converts them once."""
        return positions

    def gaps(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """Distances between embedded positions, of shape (these, those)."""
        return self.distances(these, those)

    def blocks(self, sites: np.ndarray, agents: np.ndarray, most: int = BLOCK) -> Iterator[tuple[int, np.ndarray]]:
        """The distances a few sites at a time, each block with the index of its first site."""
        step = min(most, max(1, BLOCK // max(1, len(agents))))
        for start in range(0, len(sites), step):
            beat()
            yield start, self.distances(sites[start : start + step], agents)

    def nearest(self, sites: np.ndarray, agents: np.ndarray, tie: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """For each agent, the index of its nearest site and the distance. Of those within `tie`, it is the first."""
        index = np.zeros(len(agents), dtype=np.intp)
        least = np.full(len(agents), np.inf)
        for start, block in self.blocks(sites, agents):
            distance = block.min(axis=0)
            tied = distance * (1 + tie)
            np.copyto(index, (block <= tied).argmax(axis=0) + start if len(block) > 1 else start, where=tied < least)
            np.minimum(least, distance, out=least)
        return index, least
