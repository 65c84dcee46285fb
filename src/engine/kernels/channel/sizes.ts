/** The sizes that the kernel and its caller share. Both compilers read this file. */
export const MAX_INSTANTS = 64;
/** Of one aperture. */
export const MAX_ELEMENTS = 4;
/** x, y, z in float64, then the gain's magnitude and its phase in turns, in float32. */
export const MEMBER_BYTES = 32;
export const ROW_BYTES = 8 * MAX_INSTANTS;
export const LANE_ROW_BYTES = 4 * MAX_INSTANTS;
export const ROUTE_BYTES = 3 * ROW_BYTES;
/** Of the pulse that stands for a path on a grid of delays: its width, and the steps of its table between two points. */
export const PULSE_POINTS = 8;
export const PULSE_STEPS = 64;
/** The kinds of antenna pattern, as its table names them. */
export const DIPOLE = 0;
export const SECTOR = 1;
export const SAMPLED = 2;
/** What `patternRows` tells of one point: five float64. */
export const SIGHT_BYTES = 40;
