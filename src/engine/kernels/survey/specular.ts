/** The real factors of the direct path and of wall paths, and of their twins over the ground. */
import { all, mul, Shape } from './lanes';
import { Leg, PLANE_BYTES } from './leg';
import { Sitting } from './sitting';
import { block } from './vehicles';
import { Viewpoint } from './viewpoint';
import { Sight } from './wall-sight';
import { diffract, IN_PLANE_M, shade } from './walls';

export const EXTENT_V: f32 = 3.2;
const ONSET_M = 0.1;
const MOST_MIRRORS = 3;
/** Of each wall of a run, as float64: its plane; and its edges P and Q, its top and its foot. */
const PLANES = memory.data(24 * MOST_MIRRORS, 16);
const MIRROR_BYTES: usize = 48;
const MIRRORS = memory.data(48 * MOST_MIRRORS, 16);

function begin(): void {
  Sitting.plain = 1;
  Sitting.twin = Sitting.hasGround ? 1 : 0;
}

/** Begins the direct path. Lists the walls that may cut it, and returns how many. */
export function diffractDirect(first: usize, second: usize): i32 {
  const a = changetype<Viewpoint>(first);
  const b = changetype<Viewpoint>(second);
  begin();
  Leg.aim(a.xM, a.yM, a.zM, b.xM, b.yM, b.zM);
  return a.walls ? diffract(a) : 0;
}

/** Finishes it, and does the same for the vehicles. */
export function blockDirect(first: usize, second: usize): i32 {
  return block(changetype<Viewpoint>(first), changetype<Viewpoint>(second).bodyId, true);
}

export function setMirror(index: i32, pxM: f64, pyM: f64, qxM: f64, qyM: f64, topM: f64, footM: f64): void {
  const at = MIRRORS + MIRROR_BYTES * index;
  v128.store(at, f64x2(pxM, pyM));
  v128.store(at, f64x2(qxM, qyM), 16);
  v128.store(at, f64x2(topM, footM), 32);
  const lengthM = sqrt((qxM - pxM) * (qxM - pxM) + (qyM - pyM) * (qyM - pyM));
  const x = (qyM - pyM) / lengthM;
  const y = (pxM - qxM) / lengthM;
  v128.store(PLANES + PLANE_BYTES * index, f64x2(x, y));
  store<f64>(PLANES + PLANE_BYTES * index, x * pxM + y * pyM, 16);
}

function beforeM(mirror: i32, xM: f64, yM: f64): f64 {
  const plane = PLANES + PLANE_BYTES * mirror;
  return load<f64>(plane) * xM + load<f64>(plane, 8) * yM - load<f64>(plane, 16);
}

/** Whether any of one mirror lies in front of another. */
export function standsBefore(mirror: i32, other: i32): bool {
  const at = MIRRORS + MIRROR_BYTES * mirror;
  const pM = beforeM(other, load<f64>(at), load<f64>(at, 8));
  return max(pM, beforeM(other, load<f64>(at, 16), load<f64>(at, 24))) > 2 * IN_PLANE_M;
}

function mirrored(mirror: i32, pointM: v128): v128 {
  const twiceM = 2 * beforeM(mirror, f64x2.extract_lane(pointM, 0), f64x2.extract_lane(pointM, 1));
  return f64x2.sub(pointM, f64x2.mul(f64x2.splat(twiceM), v128.load(PLANES + PLANE_BYTES * mirror)));
}

/** Aims along one leg of a run: from the image of one end to that of the other. */
function unfold(a: Viewpoint, b: Viewpoint, mirrors: i32, leg: i32): void {
  let startM = f64x2(a.xM, a.yM);
  let endM = f64x2(b.xM, b.yM);
  for (let k = 0; k < leg; k++) startM = mirrored(k, startM);
  for (let k = mirrors - 1; k >= leg; k--) endM = mirrored(k, endM);
  const xM = f64x2.extract_lane(startM, 0);
  Leg.aim(xM, f64x2.extract_lane(startM, 1), a.zM, f64x2.extract_lane(endM, 0), f64x2.extract_lane(endM, 1), b.zM);
  Leg.fronts = PLANES + PLANE_BYTES * max(0, leg - 1);
  Leg.frontsEnd = PLANES + PLANE_BYTES * min(mirrors, leg + 1);
}

function alongM(at: usize): f64 {
  return Leg.cos * (load<f64>(at) - Leg.xM) + Leg.sin * (load<f64>(at, 8) - Leg.yM);
}

function asideM(at: usize): f64 {
  return Leg.cos * (load<f64>(at, 8) - Leg.yM) - Leg.sin * (load<f64>(at) - Leg.xM);
}

/** The twin of model/factors/wall-extent.ts, for the leg that ends on this mirror. The second lane has the path's twin. */
function applyExtent(mirror: i32): void {
  const at = MIRRORS + MIRROR_BYTES * mirror;
  const legM = all(<f32>Leg.lengthM);
  const startM = beforeM(mirror, Leg.xM, Leg.yM);
  const endM = beforeM(mirror, Leg.xM + Leg.lengthM * Leg.cos, Leg.yM + Leg.lengthM * Leg.sin);
  const onsets = Shape.smoothStep(f32x4(<f32>(startM / ONSET_M - 1), <f32>(-endM / ONSET_M - 1), 1, 1));
  Sight.pAlongM = all(<f32>alongM(at));
  Sight.pRestM = all(<f32>(Leg.lengthM - alongM(at)));
  Sight.pAsideM = all(<f32>asideM(at));
  Sight.qAlongM = all(<f32>alongM(at + 16));
  Sight.qRestM = all(<f32>(Leg.lengthM - alongM(at + 16)));
  Sight.qAsideM = all(<f32>asideM(at + 16));
  Sight.measure(legM, EXTENT_V);
  Sight.place(legM);
  const heightM = Sight.heightM(Leg.startZM, f32x4(Leg.endZM, -Leg.endZM, 0, 0));
  const upright = Sight.upright(all(<f32>load<f64>(at, 32)), all(<f32>load<f64>(at, 40)), heightM);
  const shares = mul(Sight.across(EXTENT_V), upright);
  const onset = -(<f64>f32x4.extract_lane(onsets, 0)) * f32x4.extract_lane(onsets, 1);
  Sitting.plain *= onset * f32x4.extract_lane(shares, 0);
  Sitting.twin *= onset * f32x4.extract_lane(shares, 1);
}

function isLeft(): bool {
  return Sitting.plain !== 0 || Sitting.twin !== 0;
}

/** The path by way of so many of the mirrors that have been set. Returns whether anything is left of it. */
export function weighRun(first: usize, second: usize, mirrors: i32): bool {
  const a = changetype<Viewpoint>(first);
  const b = changetype<Viewpoint>(second);
  begin();
  // The legs between walls come first, as the ends' horizons have not vouched for them.
  for (let k = 0; k <= mirrors && isLeft(); k++) {
    unfold(a, b, mirrors, (k + 1) % (mirrors + 1));
    shade(a);
  }
  for (let leg = 0; leg <= mirrors && isLeft(); leg++) {
    unfold(a, b, mirrors, leg);
    if (leg < mirrors) applyExtent(leg);
    block(a, b.bodyId, false);
  }
  return isLeft();
}
