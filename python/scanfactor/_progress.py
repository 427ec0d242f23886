"""What callbacks are told."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Progress:
    """How far a long call is. `task` is for people to read, and `total` is 0 if it is not known."""

    task: str
    done: int
    total: int


OnProgress: TypeAlias = Callable[[Progress], object] | None


@dataclass(frozen=True)
class Counts:
    """Linearizations, steps tried, and searches for matches."""

    linearizations: int = 0
    trials: int = 0
    match_updates: int = 0


@dataclass(frozen=True)
class Iteration:
    """Where an optimization stands after one iteration. Level 0 is the finest, and `counts` are since the start."""

    level: int
    counts: Counts
    cost: float
    damping: float
