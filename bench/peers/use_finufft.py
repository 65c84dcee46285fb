"""FINUFFT: one 2-D type 1 transform a frame, in float32, on a reused plan.

`n_trans` batches only transforms that share their points, and no two frames do.
"""

from collections.abc import Iterator
from itertools import product

import finufft  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
from job import Job, Variant

FFTW_MEASURE = 0


def variants(job: Job) -> Iterator[Variant]:
    # `eps` bounds a mean-square error, so the worst sample may need a smaller one, or get by with a larger.
    for upsampling, eps_factor, sort in product((1.25, 1.5, 2.0, 2.5, 3.0), (4, 1, 1 / 4, 1 / 16), (0, 1)):
        yield variant(job, upsampling, job.tolerance * eps_factor, sort)


def variant(job: Job, upsampling: float, eps: float, sort: int) -> Variant:
    plan = finufft.Plan(
        1,
        (job.symbols, job.subcarriers),
        eps=eps,
        isign=1,
        dtype="complex64",
        nthreads=1,
        fftw=FFTW_MEASURE,
        upsampfac=upsampling,
        spread_sort=sort,
        allow_tol_too_small=1,
        showwarn=0,
    )
    per_symbol_rad = 2 * np.pi * job.doppler_hz * job.symbol_period_s
    x = per_symbol_rad.astype(np.float32)
    y = (-2 * np.pi * job.delay_s * job.spacing_hz).astype(np.float32)
    # FINUFFT numbers its modes from the middle.
    strengths = (job.gain * np.exp(1j * per_symbol_rad * (job.symbols // 2))).astype(np.complex64)
    out = np.empty(job.shape, np.complex64)

    frames = [(x[k, :count], y[k, :count], strengths[k, :count], out[k]) for k, count in enumerate(job.counts)]

    def run() -> None:
        for frame_x, frame_y, frame_strengths, frame_out in frames:
            plan.setpts(frame_x, frame_y)
            plan.execute(frame_strengths, out=frame_out)

    return Variant(f"upsampfac {upsampling:g}, eps {eps:.1e}, spread_sort {sort}", run, lambda: out)
