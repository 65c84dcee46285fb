/**
 * The antenna patterns of model/antennas/ along an element's directions. A pattern is a table of float64: its kind, the
 * cosine and sine of its tilt, and then what its kind's function here lists.
 */
import { Simd } from '../simd/math';
import { AZIMUTH, ELEVATION, FRONT, findDirections, LEVEL, measureSweep } from './directions';
import { peak } from './expand';
import { ROW } from './layout';
import { DIPOLE, SECTOR, SIGHT_BYTES } from './sizes';

/** Rows of the cosine and sine of the boresight's azimuth. */
const FACING = memory.data(<i32>(2 * ROW), 64);
/** Rows of a sampled pattern's horizontal cut, and of its vertical one ahead and behind. */
const CUTS = memory.data(<i32>(3 * ROW), 64);
const PIECE_BYTES: usize = 64;
/** Turns in a radian and radians in a turn; a half; and 1.5·2⁵², whose sum with a number has that rounded in its low bits. */
const NUMBERS = memory.data<f64>([0.5 / Math.PI, 2 * Math.PI, 0.5, 6755399441055744]);

/**
 * Writes a float32 row of amplitudes toward each of `count` points, `outStride` apart, and what `measureSweep` finds in
 * the first `swept` instants to `sights`, followed by the largest amplitude. `headings` holds rows of cosines and sines.
 */
export function patternRows(
  pattern: usize,
  from: usize,
  headings: usize,
  boresightCos: f64,
  boresightSin: f64,
  toward: usize,
  towardMoves: bool,
  pointStride: usize,
  count: u32,
  instants: u32,
  swept: u32,
  out: usize,
  outStride: usize,
  sights: usize,
): void {
  const bytes = <usize>instants * 8;
  for (let at: usize = 0; at < bytes; at += 16) {
    const cos = v128.load(headings + at);
    const sin = v128.load(headings + at, ROW);
    const ownCos = f64x2.splat(boresightCos);
    const ownSin = f64x2.splat(boresightSin);
    v128.store(FACING + at, f64x2.sub(f64x2.mul(cos, ownCos), f64x2.mul(sin, ownSin)));
    v128.store(FACING + at, f64x2.add(f64x2.mul(sin, ownCos), f64x2.mul(cos, ownSin)), ROW);
  }
  const kind = <i32>load<f64>(pattern);
  const axisStride: usize = towardMoves ? ROW : 8;
  for (let k: u32 = 0; k < count; k++, toward += pointStride, out += outStride, sights += SIGHT_BYTES) {
    findDirections(from, toward, axisStride, towardMoves, FACING, load<f64>(pattern, 8), load<f64>(pattern, 16), bytes);
    if (kind === DIPOLE) dipole(pattern + 24, bytes, out);
    else if (kind === SECTOR) sector(pattern + 24, bytes, out);
    else sampled(pattern + 24, bytes, out);
    if (swept) measureSweep(swept, sights);
    store<f64>(sights, peak(out, instants), 32);
  }
}

/** [peak]: peak · sin(π/2 · cos²θ/(1 + |sin θ|))/cos θ */
function dipole(table: usize, bytes: usize, out: usize): void {
  const one = f64x2.splat(1);
  const highest = f32x4.splat(<f32>load<f64>(table));
  for (let at: usize = 0; at < bytes; at += 32) {
    const low = v128.load(LEVEL + at);
    const high = v128.load(LEVEL + at, 16);
    const sin = f32x4.sqrt(Simd.narrow(f64x2.sub(one, low), f64x2.sub(one, high)));
    // The floor is float64's cos²(π/2), as the model has on the axis itself.
    const squared = f32x4.pmax(Simd.narrow(low, high), f32x4.splat(3.7493995e-33));
    const lobe = Simd.sinPi(f32x4.div(squared, Simd.multiplyAdd(f32x4.splat(2), f32x4.splat(2), sin)));
    v128.store(out + at / 2, f32x4.div(f32x4.mul(highest, lobe), f32x4.sqrt(squared)));
  }
}

/** [peak, floor, octaves]: peak · 2^(octaves · (φ² + θ²)), down to the floor. */
function sector(table: usize, bytes: usize, out: usize): void {
  const highest = f32x4.splat(<f32>load<f64>(table));
  const floor = f32x4.splat(<f32>load<f64>(table, 8));
  for (let at: usize = 0; at < bytes; at += 32) {
    const octaves = Simd.narrow(beam(at, table + 16), beam(at + 16, table + 16));
    v128.store(out + at / 2, f32x4.pmax(f32x4.mul(highest, Simd.exp2(octaves, f32x4.splat(0))), floor));
  }
}

function beam(at: usize, scale: usize): v128 {
  const azimuth = v128.load(AZIMUTH + at);
  const elevation = v128.load(ELEVATION + at);
  return f64x2.mul(v128.load64_splat(scale), f64x2.add(f64x2.mul(azimuth, azimuth), f64x2.mul(elevation, elevation)));
}

/** [gain, ceiling, margin, shared ahead, shared behind, the horizontal cut's length, that cut, the vertical cut] */
function sampled(table: usize, bytes: usize, out: usize): void {
  const vertical = table + 48 + <usize>load<f64>(table, 40) * 8;
  readCut(table + 48, AZIMUTH, 0, 1, bytes, CUTS);
  readCut(vertical, ELEVATION, 0, 1, bytes, CUTS + ROW);
  readCut(vertical, ELEVATION, Math.PI, -1, bytes, CUTS + 2 * ROW);
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const front = v128.load(FRONT + at);
    const back = f64x2.sub(one, front);
    const upright = f64x2.add(
      f64x2.mul(front, v128.load(CUTS + at, ROW)),
      f64x2.mul(back, v128.load(CUTS + at, 2 * ROW)),
    );
    const shared = f64x2.add(
      f64x2.mul(front, v128.load64_splat(table, 24)),
      f64x2.mul(back, v128.load64_splat(table, 32)),
    );
    let steep = f64x2.sub(one, v128.load(LEVEL + at));
    steep = f64x2.mul(steep, steep);
    steep = f64x2.mul(steep, steep);
    const flat = f64x2.sub(one, f64x2.mul(steep, steep));
    const level = f64x2.mul(flat, flat);
    const around = f64x2.add(f64x2.sub(one, level), f64x2.div(f64x2.mul(level, v128.load(CUTS + at)), shared));
    let joined = f64x2.mul(upright, around);
    if (v128.any_true(f64x2.gt(joined, v128.load64_splat(table, 8))))
      joined = f64x2(levelled(f64x2.extract_lane(joined, 0), table), levelled(f64x2.extract_lane(joined, 1), table));
    v128.store64_lane(out + at / 2, f32x4.demote_f64x2_zero(f64x2.mul(joined, v128.load64_splat(table))), 0);
  }
}

function levelled(joined: f64, table: usize): f64 {
  const ceiling = load<f64>(table, 8);
  const margin = load<f64>(table, 16);
  return joined <= ceiling ? joined : ceiling + margin * Math.tanh((joined - ceiling) / margin);
}

class Piece {
  /** The piece that holds an angle, from the one that its even share of the turn begins in. */
  @inline static find(pieces: usize, share: usize, angleRad: f64): usize {
    let piece = pieces + <usize>(<i32>load<f64>(share)) * PIECE_BYTES;
    while (angleRad > load<f64>(piece, 8)) piece += PIECE_BYTES;
    return piece;
  }

  /** sum · x² + the two terms at `offset` of each lane's piece. */
  @inline static step(sum: v128, x: v128, first: usize, second: usize, offset: usize): v128 {
    const a = v128.load(first + offset);
    const b = v128.load(second + offset);
    const inner = f64x2.add(f64x2.mul(sum, x), v128.shuffle<f64>(a, b, 1, 3));
    return f64x2.add(f64x2.mul(inner, x), v128.shuffle<f64>(a, b, 0, 2));
  }
}

/** A cut, as `Cut.table` lays it out, at `offsetRad` + `sign` times each angle of a row. */
function readCut(cut: usize, angles: usize, offsetRad: f64, sign: f64, bytes: usize, out: usize): void {
  const count = load<f64>(cut);
  const shares = cut + 8;
  const pieces = shares + (<usize>count + 1) * 8;
  const firstRad = f64x2.splat(load<f64>(pieces));
  for (let at: usize = 0; at < bytes; at += 16) {
    const givenRad = f64x2.add(f64x2.splat(offsetRad), f64x2.mul(f64x2.splat(sign), v128.load(angles + at)));
    const turns = f64x2.mul(f64x2.sub(givenRad, firstRad), v128.load64_splat(NUMBERS));
    const whole = f64x2.floor(turns);
    const angleRad = f64x2.sub(givenRad, f64x2.mul(whole, v128.load64_splat(NUMBERS, 8)));
    const place = f64x2.sub(f64x2.mul(f64x2.sub(turns, whole), f64x2.splat(count)), v128.load64_splat(NUMBERS, 16));
    const share = f64x2.add(place, v128.load64_splat(NUMBERS, 24));
    const first = Piece.find(pieces, shares + i32x4.extract_lane(share, 0) * 8, f64x2.extract_lane(angleRad, 0));
    const second = Piece.find(pieces, shares + i32x4.extract_lane(share, 2) * 8, f64x2.extract_lane(angleRad, 1));
    const zero = f64x2.splat(0);
    const x = f64x2.sub(angleRad, v128.load64_lane(second, v128.load64_zero(first), 1));
    const high = Piece.step(Piece.step(zero, x, first, second, 48), x, first, second, 32);
    v128.store(out + at, f64x2.pmax(Piece.step(high, x, first, second, 16), zero));
  }
}
