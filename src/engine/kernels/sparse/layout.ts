/** What the kernels of the `sparse` engine and their caller agree on. This file is both AssemblyScript and TypeScript. */

/** A path is spread on this many neighbouring rows of the grid of lengths, by a B-spline whose weights add to `SPLINE_SUM`. */
export const SPLINE_ROWS = 6;
export const SPLINE_SUM = 3840;
/** The last row on which a path's spline may start. */
export const LAST_CELL = 4095;
/** A plane of the grid has 16 bytes a row. The odd size keeps the planes apart in the cache. */
export const PLANE_BYTES = 16 * (LAST_CELL + 37);

/** Four points of a cloud: x, y and z in float64, then the gain's two parts in float32. */
export const QUAD_BYTES = 128;
/** A course: x, y and z in float64. Then in float32 those of its slope and curvature, the slope's square, and the two's summed sizes. */
export const COURSE_BYTES = 56;

/** The places of the float64 figures that `addCloud` and `addRays` keep up to date. */
export const FIRST_CELL = 0;
export const FINAL_CELL = 1;
/** Σ |g|², and the next two terms of its series in time. */
export const POWER = 2;
export const POWER_SLOPE = 3;
export const POWER_CURVE = 4;
/** Σ (|g| × the error of its series)². */
export const ERROR_POWER = 5;
/** The largest share of its length by which a leg changes. */
export const NEARNESS = 6;
/** How near a length comes to the spreading's floor. */
export const CORNER_M = 7;
/** Σ g, and what the grid holds of that. They differ by rounding alone. */
export const SUM_RE = 8;
export const SUM_IM = 9;
export const GRID_RE = 10;
export const GRID_IM = 11;
export const FIGURES = 12;
