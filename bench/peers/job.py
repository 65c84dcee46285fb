"""The task that every peer is given: equation (3) on one grid, from path parameters that cost it nothing."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Variant:
    """One way to use a peer. `run` is timed; `frames` arranges its last result as [frame, symbol, subcarrier]."""

    settings: str
    run: Callable[[], None]
    frames: Callable[[], ArrayLike]


class Job:
    """Reads the folder that bench/peers.ts writes. Path parameters are [frame, path], at each frame's first symbol."""

    def __init__(self, folder: Path) -> None:
        spec = json.loads((folder / "job.json").read_text())
        self.peers: list[str] = spec["peers"]
        self.tolerance: float = spec["tolerance"]
        self.counts: list[int] = spec["counts"]
        self.frames = len(self.counts)
        self.symbols: int = spec["radio"]["symbolsPerFrame"]
        self.subcarriers: int = spec["radio"]["subcarriers"]
        self.symbol_period_s: float = spec["radio"]["symbolPeriodS"]
        self.spacing_hz: float = spec["radio"]["subcarrierSpacingHz"]
        self.shape = (self.frames, self.symbols, self.subcarriers)
        self.offsets_hz = (np.arange(self.subcarriers) - self.subcarriers // 2) * self.spacing_hz

        # A frame with fewer paths than another is filled up with paths of no gain.
        paths = np.zeros((self.frames, 4, max(self.counts)))
        for frame, given in enumerate(np.split(np.fromfile(folder / "paths.f64"), 4 * np.cumsum(self.counts)[:-1])):
            paths[frame, :, : self.counts[frame]] = given.reshape(4, -1)
        self.gain: NDArray[np.complex128] = paths[:, 0] + 1j * paths[:, 1]
        self.delay_s: NDArray[np.float64] = paths[:, 2].copy()
        self.doppler_hz: NDArray[np.float64] = paths[:, 3].copy()
        self.equation_1 = np.fromfile(folder / "geometry.cf32", np.complex64).reshape(self.shape)

    @cached_property
    def symbol_gains(self) -> NDArray[np.complex128]:
        """Each path's gain at each symbol, [frame, symbol, path], for the peers that know nothing of Doppler."""
        times_s = np.arange(self.symbols)[:, None] * self.symbol_period_s
        return np.asarray(self.gain[:, None] * np.exp(2j * np.pi * times_s * self.doppler_hz[:, None]))

    @cached_property
    def equation_3(self) -> NDArray[np.complex128]:
        """The direct sum in float64."""
        return np.array(
            [
                gains @ np.exp(-2j * np.pi * np.outer(delay_s, self.offsets_hz))
                for gains, delay_s in zip(self.symbol_gains, self.delay_s, strict=True)
            ]
        )

    def worst_error(self, frames: ArrayLike, reference: ArrayLike) -> float:
        """The largest |frames − reference| / L, where L² is the frame's summed path power."""
        level = np.linalg.norm(self.gain, axis=1)[:, None, None]
        return float(np.max(np.abs(np.subtract(frames, reference)) / level))
