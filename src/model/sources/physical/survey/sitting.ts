/** What the viewpoints of one instant have in common. It lasts as long as their memory in the kernel. */
import { amplitudeToward, type Pose } from '../../../antennas/pose.js';
import type { Points } from '../../../paths/path-source.js';
import { echoSpreading } from '../echoes.js';
import { STAND_OFF_M } from '../facades.js';
import { type Inventory, type Pairing, type Patch, remembered } from './inventory.js';
import { LANES, rowAt, sortByPlace, tableOf, type Workspace } from './tables.js';

/** A scatterer has x, y and z, and its gain's amplitude and phase in turns. */
const [AMPLITUDE, COLUMNS] = [3, 5];

/** They outlast the instant. */
const fields = new WeakMap<Points, Float64Array>();

function fieldTable(points: Points): Float64Array {
  const { xM, yM, zM, gainRe, gainIm, members } = points;
  const sorted = sortByPlace(Array.from(members, (row) => ({ xM: xM[row], yM: yM[row], row })));
  const rowOf = ({ row }: { row: number }) => [
    xM[row],
    yM[row],
    zM[row],
    Math.hypot(gainRe[row], gainIm[row]),
    Math.atan2(gainIm[row], gainRe[row]) / (2 * Math.PI),
  ];
  return tableOf(sorted.map(rowOf), AMPLITUDE);
}

interface Uploaded {
  readonly table: Float64Array;
  readonly field: number;
  readonly points: number;
  readonly coreM: number;
}

export class Sitting {
  private readonly uploaded = new Map<Pairing, Map<Patch, Uploaded>>();

  constructor(
    readonly workspace: Workspace,
    readonly inventory: Inventory,
  ) {}

  /** Has the kernel weigh the legs from a viewpoint to a patch, and returns where it keeps their shares. */
  light(patch: Patch, viewpoint: number, pose: Pose, pairing: Pairing, wallRow: number): number {
    const { kernel } = this.workspace;
    const { table, field, points, coreM } = this.fieldOf(patch, pairing);
    const { positionM } = pose;
    const beforeM = patch.wall ? patch.wall.beforeM(positionM[0], positionM[1]) - STAND_OFF_M : 0;
    const lit = kernel.lightField({ viewpoint, field, points, coreM, wallRow, beforeM });
    if (!pose.pattern) return lit;
    const { f32 } = this.workspace;
    // A quad of shares is followed by the lengths of their legs.
    const shares = kernel.sharesOf(lit) / 4;
    for (let row = 0; row < points; row++) {
      const [at, share] = [rowAt(row, COLUMNS), shares + rowAt(row, 2)];
      if (f32[share] === 0) continue;
      const x = table[at] - positionM[0];
      f32[share] *=
        amplitudeToward(pose, x, table[at + LANES] - positionM[1], table[at + 2 * LANES] - positionM[2]) ** 2;
    }
    return lit;
  }

  private fieldOf(patch: Patch, pairing: Pairing): Uploaded {
    const known = remembered(this.uploaded, pairing, () => new Map());
    return remembered(known, patch, () => {
      const field = patch.field();
      if (!field) return { table: new Float64Array(0), field: 0, points: 0, coreM: 0 };
      const points = field.between(pairing.slants);
      const table = fields.get(points) ?? fieldTable(points);
      fields.set(points, table);
      const { coreM } = echoSpreading(field.rcsM2, pairing.nearFieldM);
      return { table, field: this.workspace.upload(table), points: points.members.length, coreM };
    });
  }
}
