import { ACROSS_V } from '../../factors/building-shade.js';
import type { Span } from '../../motion/kinematics.js';
import type { Points } from '../../paths/path-source.js';
import { type Disc, gapM, Region } from '../../scene/region.js';
import { Horizon } from '../../scene/town/horizon.js';
import type { Block } from '../../scene/town/town.js';
import type { Wall } from '../../scene/town/wall.js';
import type { WallIndex } from '../../scene/town/wall-index.js';
import { discPassed } from './course-box.js';
import type { EchoField } from './echoes.js';
import { STAND_OFF_M } from './facades.js';
import { type EndBoxes, Sightlines, type ViaBox } from './sightlines.js';
import { wallRuns } from './wall-search.js';

/** A wall just outside a region can still reflect a path that lies within it. */
export function withZones(region: Region, wavelengthM: number): Region {
  return region.widened(ACROSS_V * Math.sqrt((wavelengthM * region.lengthM) / 8));
}

/**
 * What both ends of a link may see during a short span. A horizon round each end rules out most of the town at a glance,
 * and what is left is tried path by path.
 */
export class Outlook {
  /** All within reach. */
  private readonly walls: Wall[] = [];
  private readonly region: Region;
  private readonly eyes: Disc[];
  private readonly topsM: number[];
  private readonly horizons: Horizon[];
  private readonly sightlines: Sightlines;
  private readonly lit = new Map<EchoField, boolean>();
  private foundRuns: Wall[][] | undefined;
  private foundFacades: Wall[] | undefined;

  /** No path is longer than `lengthM`, and `blocks` are at least those within that reach. */
  constructor(
    blocks: readonly Block[],
    index: WallIndex,
    span: Span,
    endBoxes: EndBoxes,
    lengthM: number,
    private readonly wavelengthM: number,
  ) {
    const halfS = (span.toS - span.fromS) / 2;
    const ends = endBoxes(span);
    this.eyes = ends.map((box) => discPassed(box, halfS));
    this.topsM = ends.map((box) => box.highestM(halfS));
    this.region = new Region(this.eyes[0], this.eyes[1], lengthM);
    this.sightlines = new Sightlines(index, span, endBoxes, wavelengthM);
    const around = withZones(this.region, wavelengthM);
    for (const block of blocks) {
      const isWithin = around.widened(-2 * block.radiusM).touches(block);
      for (const wall of block.walls) if (isWithin || around.touches(wall)) this.walls.push(wall);
    }
    this.horizons = this.eyes.map((eye, end) => {
      const horizon = new Horizon(eye, this.topsM[end], [], wavelengthM);
      for (const block of blocks.toSorted((a, b) => gapM(eye, a) - gapM(eye, b)))
        if (!horizon.hides(block, 0)) horizon.add(block.rows);
      return horizon;
    });
  }

  /** The runs of up to `most` walls that may carry a path. */
  runs(most: number): Wall[][] {
    this.foundRuns ??= wallRuns(
      this.region,
      this.mirrors(0),
      this.mirrors(1),
      this.walls,
      most,
      this.wavelengthM,
    ).filter(
      (run) => !this.hidesImage(run, 0) && !this.hidesImage(run.toReversed(), 1) && this.sightlines.mayReflect(run),
    );
    return this.foundRuns;
  }

  /** The walls whose scatterers both ends may see. */
  facades(): Wall[] {
    this.foundFacades ??= this.walls.filter(
      (wall) => wall.building.scattering > 0 && this.faces(wall, 0) && this.faces(wall, 1) && !this.hidesFacade(wall),
    );
    return this.foundFacades;
  }

  hidesFacade(wall: Wall): boolean {
    return this.horizons[0].hidesFacade(wall, STAND_OFF_M) || this.horizons[1].hidesFacade(wall, STAND_OFF_M);
  }

  /** Whether all of a disc, up to this height, is hidden from an end. */
  hides(disc: Disc, topM: number): boolean {
    return this.horizons[0].hides(disc, topM) || this.horizons[1].hides(disc, topM);
  }

  mayEcho(via: ViaBox): boolean {
    return this.sightlines.mayEcho(via);
  }

  /** `points` are the field's, and `own` is the wall that it lies on. */
  mayEchoAny(field: EchoField, points: Points, own?: Wall): boolean {
    let isLit = this.lit.get(field);
    if (isLit !== undefined) return isLit;
    const { xM, yM, zM, members } = points;
    const rows = members.filter((row) => !this.hides({ xM: xM[row], yM: yM[row], radiusM: 0 }, Math.abs(zM[row])));
    isLit = this.sightlines.mayEchoAny(points, rows, field.box, own);
    this.lit.set(field, isLit);
    return isLit;
  }

  private faces(wall: Wall, end: number): boolean {
    const { xM, yM, radiusM } = this.eyes[end];
    return wall.beforeM(xM, yM) > -radiusM;
  }

  /** The walls in which an end may see the other. */
  private mirrors(end: number): Wall[] {
    return this.walls.filter(
      (wall) => this.faces(wall, end) && !this.horizons[end].hidesMirror(wall, this.topsM[1 - end]),
    );
  }

  /** Of the other end in some walls, which are listed from this end on. */
  private hidesImage(run: Wall[], end: number): boolean {
    let { xM, yM, radiusM } = this.eyes[1 - end];
    for (let k = run.length - 1; k >= 0; k--) {
      const twiceM = 2 * run[k].beforeM(xM, yM);
      xM -= twiceM * run[k].normal[0];
      yM -= twiceM * run[k].normal[1];
    }
    return this.horizons[end].hidesImage(run[0], { xM, yM, radiusM }, this.topsM[1 - end]);
  }
}
