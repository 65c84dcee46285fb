import { Simd } from '../simd/math';

/** Σ cos 2π(turnsPerM · lengthM + turns). Each four waves are [turnsPerM, turns][wave] in float64. */
export function sumWaves(waves: usize, quads: u32, lengthM: f64): f32 {
  const length = f64x2.splat(lengthM);
  let sum = f32x4.splat(0);
  for (let at = waves; at < waves + 64 * quads; at += 64) {
    const low = f64x2.add(f64x2.mul(v128.load(at), length), v128.load(at, 32));
    const high = f64x2.add(f64x2.mul(v128.load(at, 16), length), v128.load(at, 48));
    const turns = Simd.wrapTurns(low, high);
    const halfTurns = Simd.halfTurns(turns);
    sum = f32x4.add(sum, Simd.flip(Simd.cosPi(Simd.rest(turns, halfTurns)), halfTurns));
  }
  return Simd.sumLanes(sum);
}
