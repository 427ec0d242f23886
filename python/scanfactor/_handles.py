"""Objects that live in the library."""

from typing import Any, Literal, TypeVar

from . import _core

Kind = TypeVar("Kind", bound="Compiled")


class Compiled:
    _compiled: _core.Handle

    @classmethod
    def _of(cls: type[Kind], compiled: _core.Handle) -> Kind:
        made = object.__new__(cls)
        made._compiled = compiled
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"a {type(self).__name__} cannot be pickled: pass on its clouds, options or results instead")


class Device(Compiled):
    """An "opencl" or "cuda" device, for the option `device` of VGICP and NDT. A `memory_limit` is in bytes.

    Raises DeviceError if it cannot be opened. Unpickling opens the same device of that machine.
    """

    def __init__(self, kind: Literal["opencl", "cuda"], *, index: int = 0, memory_limit: int = 0) -> None:
        self._choice = kind, index, memory_limit
        self._compiled = _core.open_device(*self._choice)

    @property
    def name(self) -> str:
        """As its driver gives it."""
        return _core.Device_name(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _open_device, self._choice


def _open_device(kind: Literal["opencl", "cuda"], index: int, memory_limit: int) -> Device:
    return Device(kind, index=index, memory_limit=memory_limit)


def require_gtsam(name: str) -> None:
    if not hasattr(_core, "make_slam"):
        raise ImportError(f"{name} needs GTSAM, which this build did not find: run tools/setup, and install again")
