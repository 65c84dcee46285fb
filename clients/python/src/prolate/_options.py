"""The routes' query parameters, in snake case."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypedDict

import numpy as np

from ._errors import InputError


class _WorldOptions(TypedDict, total=False):
    seed: int
    components: Sequence[Literal["los", "static", "mobile", "diffuse", "ground", "wall"]]


class LinkOptions(_WorldOptions, total=False):
    tx: str
    rx: str


class PathOptions(LinkOptions, total=False):
    tx_element: int
    rx_element: int


class CoverageOptions(_WorldOptions, total=False):
    tx: str
    time_s: float
    height_m: float


class JointOptions(_WorldOptions, total=False):
    tx: str | Sequence[str]
    rx: str | Sequence[str]


class _ChannelOptions(JointOptions, total=False):
    tolerance: float
    normalize: Literal["none", "power"]
    max_delay_s: float


class FrameOptions(_ChannelOptions, total=False):
    engine: Literal["dpss", "sparse", "dpss-frame", "soce", "geometry"]
    """`sparse` is several times as fast for frames that stand alone: a large stride, or a data set."""
    prune_db: float
    domain: Literal["frequency", "taps"]


class ApplyOptions(_ChannelOptions, total=False):
    engine: Literal["dpss", "geometry"]
    time_s: float
    start_sample: Sequence[int]
    link_budget: bool
    noise_power_db: float
    noise_seed: int


def to_query(options: Mapping[str, object]) -> dict[str, str | list[str]]:
    """Leaves out what is None. An unknown name goes to the server, which suggests the nearest known one."""
    return {
        camel_case(name): _ids(value) if name in ("tx", "rx") else _text(value)
        for name, value in options.items()
        if value is not None
    }


def plain(value: object) -> object:
    """What JSON can hold of a value that it does not know."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, complex):
        return [value.real, value.imag]
    raise TypeError(f"A scenario cannot hold a {type(value).__name__}.")


def snake_case(name: str) -> str:
    return re.sub("([A-Z])", r"_\1", name).lower()


def camel_case(name: str) -> str:
    first, *others = name.split("_")
    return first + "".join(word.capitalize() for word in others)


def _ids(value: object) -> str | list[str]:
    """Ids may hold commas, so they are repeated. No id at all is sent as an empty one, which the server refuses."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, set | frozenset):
        raise InputError(
            "The nodes' order decides that of the result, and a set has none. Give a list.", "invalid-parameter"
        )
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _text(value)
    return [_text(node) for node in value] or ""


def _text(value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple | set):
        return ",".join(map(_text, value))
    return str(value)
