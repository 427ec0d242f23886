"""From whatever the caller has to the packed arrays that the library reads."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Doubles: TypeAlias = NDArray[np.float64]


def packed(name: str, given: ArrayLike, shape: tuple[int | None, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A length of None in `shape` may be any."""
    array = np.asarray(given)
    if array.dtype.kind not in "fiu":
        found = f"an array of {array.dtype}" if array.ndim > 0 else type(given).__name__
        raise TypeError(f"{name} must be an array of real numbers, not {found}")
    if array.ndim != len(shape) or any(shape[i] not in (None, length) for i, length in enumerate(array.shape)):
        raise ValueError(f"{name} must have the shape {str(shape).replace('None', 'N')}, not {array.shape}")
    with np.errstate(invalid="ignore"):
        converted: NDArray[Any] = np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])
    if converted.dtype.kind == "u" and not np.array_equal(converted, array):
        raise ValueError(f"{name} must be whole numbers from 0 to {np.iinfo(converted.dtype).max}")
    return converted


def pose_of(given: ArrayLike | None) -> ArrayLike:
    """None is the identity."""
    return identity() if given is None else given


def identity() -> Doubles:
    return np.eye(4)


def zeros() -> Doubles:
    return np.zeros(3)


def from_bytes(values: bytes, shape: tuple[int, ...]) -> NDArray[np.int8]:
    return np.frombuffer(values, np.int8).reshape(shape).copy()
