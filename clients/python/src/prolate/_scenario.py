import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Unpack

from ._apply import apply_chunks, apply_several, apply_whole
from ._data_set import DataSet, fetch_labels, fetch_worlds
from ._errors import InputError
from ._links import Links, read_links
from ._live import Live
from ._options import ApplyOptions, CoverageOptions, FrameOptions, JointOptions, LinkOptions, PathOptions, snake_case
from ._stream import FrameStream
from ._transport import Transport
from ._wire import Samples, read_message


@dataclass(frozen=True, eq=False)
class Paths:
    """The paths between two nodes' origins at an instant: H(Δf) = Σ gain · exp(−j2π Δf delay_s)."""

    gain: NDArray[np.complex128]
    delay_s: NDArray[np.float64]
    doppler_hz: NDArray[np.float64]
    details: list[dict[str, Any]]
    """Each path as the route gives it, with its kind and angles."""


class Scenario:
    """A scenario on a server. `Client.create` and `Client.get` make these."""

    def __init__(self, transport: Transport, record: Mapping[str, Any]) -> None:
        self._transport = transport
        self._path = f"v1/scenarios/{record['id']}"
        self.id: str = record["id"]
        self.definition: dict[str, Any] = record["scenario"]
        """With the seed and every default filled in. Creating it again gives the same channel."""
        self.frame_count: int = record["frameCount"]
        self.warnings: list[dict[str, str]] = record["warnings"]

    def __repr__(self) -> str:
        return f"<Scenario {self.id}: {self.frame_count} frames>"

    @property
    def sample_rate_hz(self) -> float:
        """Of the taps and of `apply`."""
        radio = self.definition["radio"]
        return float(radio["subcarriers"] * radio["subcarrierSpacingHz"])

    @property
    def frequencies_hz(self) -> NDArray[np.float64]:
        """Each subcarrier's offset from the carrier: ascending, with DC in the middle."""
        radio = self.definition["radio"]
        indices = np.arange(radio["subcarriers"]) - radio["subcarriers"] // 2
        return np.asarray(indices * radio["subcarrierSpacingHz"], np.float64)

    def times_s(self, frames: ArrayLike) -> NDArray[np.float64]:
        """The time of each symbol of these frames, as [frame, symbol]."""
        radio = self.definition["radio"]
        starts_s = self.definition["startS"] + np.asarray(frames, np.float64)[..., None] * radio["framePeriodS"]
        return np.asarray(starts_s + np.arange(radio["symbolsPerFrame"]) * radio["symbolPeriodS"], np.float64)

    def frames(
        self,
        start: int = 0,
        count: int = 1,
        stride: int = 1,
        *,
        seeds: int | None = None,
        **options: Unpack[FrameOptions],
    ) -> Samples:
        """The channel as [frame, rx, tx, symbol, bin]. With `domain="taps"`, bin 0 is tap −6.

        `seeds` adds a leading axis of so many independent worlds, from `seed` on.
        For frames that stand alone or lie far apart, `engine="sparse"` is the fastest.
        """
        query = {"start": start, "count": count, "stride": stride, **options}
        _refuse(options, "format")
        if seeds is not None:
            return fetch_worlds(self._transport, self._path, {**query, "seeds": seeds})
        with self._transport.request("GET", f"{self._path}/frames", query) as response:
            return read_message(response.iter_bytes()).samples

    def labels(
        self, start: int = 0, count: int = 1, stride: int = 1, *, seeds: int = 1, **options: Unpack[JointOptions]
    ) -> dict[str, NDArray[Any]]:
        """An array of [seed, frame, receiver, transmitter] for each label of those frames, such as `gain_db`."""
        _refuse(options, "format")
        query = {"start": start, "count": count, "stride": stride, "seeds": seeds, **options}
        return fetch_labels(self._transport, self._path, query)

    def data_set(
        self,
        seeds: int,
        *,
        start: int = 0,
        count: int = 1,
        stride: int = 1,
        labels: bool = True,
        **options: Unpack[FrameOptions],
    ) -> DataSet:
        """So many independent worlds from `seed` on, for a loop or for PyTorch's `DataLoader`.

        With few frames of each world, `engine="sparse"` is the fastest.
        """
        _refuse(options, "format")
        first = self.definition["seed"] if (given := options.get("seed")) is None else operator.index(given)
        if first < 0:
            raise InputError("`seed` must be 0 or more.", "invalid-parameter")
        query = {"start": start, "count": count, "stride": stride, **options}
        return DataSet(self._transport, self._path, range(first, first + seeds), labels, query)

    def stream(
        self,
        start: int = 0,
        count: int | None = None,
        stride: int = 1,
        *,
        batch: int = 1,
        pace: Literal["max", "realtime"] = "max",
        resume_s: float = 30,
        **options: Unpack[FrameOptions],
    ) -> FrameStream:
        """Batches of at most `batch` frames, by default to the end. A lost connection is retried for `resume_s`."""
        _refuse(options, "header", "credit")
        query = {"batch": batch, "pace": pace, **options}
        return FrameStream(self._transport, f"{self._path}/stream", start, count, stride, query, resume_s)

    def apply(self, signal: ArrayLike | Mapping[str, ArrayLike], **options: Unpack[ApplyOptions]) -> Samples:
        """Sends [sample, tx] through the channel and returns [sample, rx]. A flat signal to one element stays flat.

        Signals by their transmitters' ids may differ in length. Each receiver gets their sum, until the last one ends.
        """
        if isinstance(signal, Mapping):
            elements = {node["id"]: len(node["antennas"]) for node in self.definition["nodes"]}
            return apply_several(self._transport, f"{self._path}/apply", signal, elements, options)
        return apply_whole(self._transport, f"{self._path}/apply", signal, options)

    def apply_stream(self, chunks: Iterable[ArrayLike], **options: Unpack[ApplyOptions]) -> Iterator[Samples]:
        """`apply` for a signal of any length: an array for each chunk, six samples behind, and then those six."""
        return apply_chunks(self._transport, f"{self._path}/apply", chunks, options)

    def paths(self, time_s: float | None = None, *, limit: int | None = None, **options: Unpack[PathOptions]) -> Paths:
        """The paths at an instant, by default the scenario's start. `limit` keeps only the strongest.

        They are between isotropic antennas, unless `tx_element` and `rx_element` name elements.
        """
        query = {"time_s": time_s, "limit": limit, **options}
        details = self._transport.json("GET", f"{self._path}/paths", query)["paths"]
        return Paths(
            gain=np.array([complex(*path["gain"]) for path in details], np.complex128),
            delay_s=np.array([path["delayS"] for path in details], np.float64),
            doppler_hz=np.array([path["dopplerHz"] for path in details], np.float64),
            details=details,
        )

    def statistics(
        self, start: int = 0, count: int = 1, stride: int = 1, **options: Unpack[LinkOptions]
    ) -> dict[str, NDArray[Any]]:
        """An array over the frames for each of the route's figures, such as `power_db`. An undefined one is NaN."""
        query = {"start": start, "count": count, "stride": stride, **options}
        rows = self._transport.json("GET", f"{self._path}/statistics", query)["statistics"]
        return {
            snake_case(name): np.array([row[name] for row in rows], np.int64 if name == "frame" else np.float64)
            for name in rows[0]
        }

    def links(
        self,
        time_s: float | None = None,
        count: int = 1,
        step_s: float | None = None,
        *,
        tx: str | Sequence[str] | None = None,
        rx: str | Sequence[str] | None = None,
        range_m: float | None = None,
        fading: bool = False,
        seed: int | None = None,
    ) -> Links:
        """The state and levels of every ordered pair of nodes, or of those named or within range."""
        instants = {"time_s": time_s, "count": count, "step_s": step_s}
        query = {**instants, "tx": tx, "rx": rx, "range_m": range_m, "fading": fading, "seed": seed, "format": "npy"}
        with self._transport.request("GET", f"{self._path}/links", query) as response:
            return read_links(response.read())

    def live(self, *, seed: int | None = None, resume_s: float = 30) -> Live:
        """A closed loop in this scenario's place. A lost connection is retried for `resume_s`."""
        return Live(self._transport, f"{self._path}/live", {"seed": seed}, resume_s)

    def scatterers(self, *, seed: int | None = None) -> list[dict[str, Any]]:
        """The whole realised world."""
        return list(self._transport.json("GET", f"{self._path}/scatterers", {"seed": seed})["scatterers"])

    def roads(self) -> list[dict[str, Any]]:
        """The roads as they are laid out."""
        return list(self._transport.json("GET", f"{self._path}/roads", {})["roads"])

    def traffic(
        self, time_s: float | None = None, *, tx: str | None = None, rx: str | None = None, seed: int | None = None
    ) -> list[dict[str, Any]]:
        """The boxes of the vehicles that are no nodes, around a link."""
        query = {"time_s": time_s, "tx": tx, "rx": rx, "seed": seed}
        return list(self._transport.json("GET", f"{self._path}/traffic", query)["vehicles"])

    def coverage(
        self, x_m: float, y_m: float, step_m: float, columns: int, rows: int, **options: Unpack[CoverageOptions]
    ) -> NDArray[np.float64]:
        """A node's gain in dB as `[row, column]`, from (`x_m`, `y_m`) towards +x and +y. NaN where there is none."""
        query = {"x_m": x_m, "y_m": y_m, "step_m": step_m, "columns": columns, "rows": rows, **options}
        return np.array(self._transport.json("GET", f"{self._path}/coverage", query)["gainDb"], np.float64)

    def delete(self) -> None:
        with self._transport.request("DELETE", self._path):
            pass


def _refuse(options: Mapping[str, object], *names: str) -> None:
    """The routes would take these, and answer in a way that the client does not read."""
    for name in names:
        if name in options:
            raise InputError(f"The client sets `{name}` itself. Leave it out.", "invalid-parameter")
