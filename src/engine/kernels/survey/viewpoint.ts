/** What one node sees. Things have ids from 1 on, by which two nodes know that they see the same. */
import { COLUMN, Quad } from './lanes';
import { allocate } from './memory';

/** Patches and reflectors have their id in this column, and 0 there in a row that only fills its quad. */
export const ID = 3 * COLUMN;
export const PATCH_QUAD = 4 * COLUMN;
export const REFLECTOR_QUAD = 9 * COLUMN;

@unmanaged
export class Viewpoint {
  xM: f64;
  yM: f64;
  zM: f64;
  /** Its district's: the tree of walls, or 0; and the vehicles, in order along an axis, with the largest radius. */
  walls: usize;
  wallCount: i32;
  vehicles: usize;
  vehicleQuads: i32;
  axis: i32;
  largestM: f64;
  /** A quad with its own vehicle, and that one's id, or 0. */
  body: usize;
  bodyId: i32;
  patches: usize;
  patchCount: i32;
  /** The address of each patch's shares, or 0 before it is lit. */
  lits: usize;
  reflectors: usize;
  reflectorCount: i32;
  /** What is left of each reflector's leg, as float32, or −1 before it is measured. */
  legs: usize;
  /** A hash table of ids and rows. */
  slots: usize;
  slotMask: i32;

  @inline slotOf(id: i32): usize {
    let slot = id & this.slotMask;
    for (let step = 1; ; step++) {
      const own = load<i32>(this.slots + 8 * slot);
      if (own === id || own === 0) break;
      slot = (slot + step) & this.slotMask;
    }
    return this.slots + 8 * slot;
  }

  /** Among its patches or its reflectors, or −1. */
  @inline rowOf(id: i32): i32 {
    return load<i32>(this.slotOf(id), 4) - 1;
  }

  enter(table: usize, quadBytes: usize, rows: i32): void {
    for (let row = 0; row < rows; row++) {
      const id = <i32>Quad.cell(table + (row >> 2) * quadBytes + ID, row & 3);
      const slot = this.slotOf(id);
      store<i32>(slot, id);
      store<i32>(slot, row + 1, 4);
    }
  }

  /** To two rows of a quad that begins with x, y and z, in float64. */
  @inline distancesM(at: usize): v128 {
    const x = f64x2.sub(v128.load(at), f64x2.splat(this.xM));
    const y = f64x2.sub(v128.load(at + COLUMN), f64x2.splat(this.yM));
    const z = f64x2.sub(v128.load(at + 2 * COLUMN), f64x2.splat(this.zM));
    return f64x2.sqrt(f64x2.add(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), f64x2.mul(z, z)));
  }

  @inline distanceM(xM: f64, yM: f64, zM: f64): f64 {
    return sqrt((xM - this.xM) * (xM - this.xM) + (yM - this.yM) * (yM - this.yM) + (zM - this.zM) * (zM - this.zM));
  }
}

export function createViewpoint(
  xM: f64,
  yM: f64,
  zM: f64,
  walls: usize,
  wallCount: i32,
  vehicles: usize,
  vehicleCount: i32,
  axis: i32,
  largestM: f64,
  body: usize,
  bodyId: i32,
  patches: usize,
  patchCount: i32,
  reflectors: usize,
  reflectorCount: i32,
): usize {
  const made = changetype<Viewpoint>(allocate(offsetof<Viewpoint>()));
  made.xM = xM;
  made.yM = yM;
  made.zM = zM;
  made.walls = walls;
  made.wallCount = wallCount;
  made.vehicles = vehicles;
  made.vehicleQuads = (vehicleCount + 3) >> 2;
  made.axis = axis;
  made.largestM = largestM;
  made.body = body;
  made.bodyId = bodyId;
  made.patches = patches;
  made.patchCount = patchCount;
  made.lits = allocate(4 * patchCount);
  memory.fill(made.lits, 0, 4 * patchCount);
  made.reflectors = reflectors;
  made.reflectorCount = reflectorCount;
  made.legs = allocate(4 * reflectorCount);
  for (let row = 0; row < reflectorCount; row++) store<f32>(made.legs + 4 * row, -1);
  const slots = 1 << (32 - clz(2 * (patchCount + reflectorCount) + 1));
  made.slotMask = slots - 1;
  made.slots = allocate(8 * slots);
  memory.fill(made.slots, 0, 8 * slots);
  made.enter(patches, PATCH_QUAD, patchCount);
  made.enter(reflectors, REFLECTOR_QUAD, reflectorCount);
  return changetype<usize>(made);
}
