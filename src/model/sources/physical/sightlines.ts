/**
 * Whether the buildings leave anything of one path during a span. A path counts as out only where its factors are
 * proved to be 0. The proof walks along each leg, and where it fails for the span, it is tried for the halves.
 */
import { Blackout, OUT_ACROSS_V, UPRIGHT_V } from '../../factors/building-shade.js';
import { EXTENT_V } from '../../factors/wall-extent.js';
import { WallSweep } from '../../factors/wall-sweep.js';
import { BoundingBox } from '../../motion/bounding-box.js';
import type { Span } from '../../motion/kinematics.js';
import type { Plane } from '../../paths/mirror.js';
import type { Points } from '../../paths/path-source.js';
import { inOrder, type Wall } from '../../scene/town/wall.js';
import type { WallIndex } from '../../scene/town/wall-index.js';

/** A span is halved until the ends go no farther than this from its middle, or this many times. */
const FINE_M = 0.25;
const MOST_HALVINGS = 4;
/** Up to the first number, a cloud's points are only tried one by one, and past the second only as a whole. */
const FEW_POINTS = 4;
const MOST_POINTS = 512;

const AT_REST = new BoundingBox();
const NO_FRONTS: Plane[] = [];
const [sweep, blackout, point] = [new WallSweep(), new Blackout(), new BoundingBox()];
/** For each leg of a run, the images of the link's ends between which it lies. */
const starts: BoundingBox[] = [];
const ends: BoundingBox[] = [];

/** Where a scatterer, or each end of a link, is during a span. */
export type ViaBox = (span: Span) => BoundingBox;
export type EndBoxes = (span: Span) => readonly BoundingBox[];

class Slice {
  readonly halfS: number;
  readonly tx: BoundingBox;
  readonly rx: BoundingBox;
  private readonly isFine: boolean;
  private halves: Slice[] | undefined;

  constructor(
    readonly span: Span,
    private readonly endBoxes: EndBoxes,
    private readonly halvings = 0,
  ) {
    this.halfS = (span.toS - span.fromS) / 2;
    [this.tx, this.rx] = endBoxes(span);
    const speedMps = Math.max(this.tx.speedAgainstMps(AT_REST), this.rx.speedAgainstMps(AT_REST));
    this.isFine = halvings === MOST_HALVINGS || speedMps * this.halfS <= FINE_M;
  }

  /** Whether a test holds here, and all the way down to one of the finest slices. */
  somewhen(holds: (slice: Slice) => boolean): boolean {
    if (!holds(this)) return false;
    if (this.isFine) return true;
    const { fromS, toS } = this.span;
    this.halves ??= [
      { fromS, toS: fromS + this.halfS },
      { fromS: fromS + this.halfS, toS },
    ].map((half) => new Slice(half, this.endBoxes, this.halvings + 1));
    return this.halves[0].somewhen(holds) || this.halves[1].somewhen(holds);
  }
}

/** The image of a box around antennas in a wall, or the box itself, above the ground. */
function placeImage(image: BoundingBox, box: BoundingBox, wall?: Wall): void {
  const normalX = wall ? wall.normal[0] : 0;
  const normalY = wall ? wall.normal[1] : 0;
  const twiceM = wall ? 2 * wall.beforeM(box.xM, box.yM) : 0;
  const twiceMps = 2 * (normalX * box.vxMps + normalY * box.vyMps);
  image.xM = box.xM - twiceM * normalX;
  image.yM = box.yM - twiceM * normalY;
  image.zM = Math.abs(box.zM);
  image.vxMps = box.vxMps - twiceMps * normalX;
  image.vyMps = box.vyMps - twiceMps * normalY;
  image.vzMps = box.vzMps;
  image.swerveMps = box.swerveMps;
  image.alongM = box.alongM;
  image.acrossM = box.acrossM;
  image.upM = box.upM;
}

const standsOnGround = (wall: Wall) => wall.footM === 0;

export class Sightlines {
  private readonly whole: Slice;

  constructor(
    private readonly index: WallIndex,
    span: Span,
    endBoxes: EndBoxes,
    private readonly wavelengthM: number,
  ) {
    this.whole = new Slice(span, endBoxes);
  }

  /** Of the path by way of some walls, or of its twin over the ground. */
  mayReflect(run: readonly Wall[]): boolean {
    while (starts.length <= run.length) {
      starts.push(new BoundingBox());
      ends.push(new BoundingBox());
    }
    return this.whole.somewhen((slice) => this.mayReflectIn(run, slice));
  }

  /** Of the echo from anywhere in a box. A facade's scatterers are not shaded by their `own` wall. */
  mayEcho(via: ViaBox, own?: Wall): boolean {
    const counts = own && ((wall: Wall) => inOrder(wall, own) !== 0);
    return this.whole.somewhen((slice) => this.mayEchoIn(via(slice.span), slice, counts));
  }

  /** The same for any of these rows of some points, which lie in a box at rest. */
  mayEchoAny({ xM, yM, zM }: Points, rows: Uint32Array, box: BoundingBox, own?: Wall): boolean {
    const counts = own && ((wall: Wall) => inOrder(wall, own) !== 0);
    if (rows.length > FEW_POINTS && !this.mayEchoIn(box, this.whole, counts)) return false;
    if (rows.length > MOST_POINTS) return true;
    const holds = (slice: Slice) => this.mayEchoIn(point, slice, counts);
    return rows.some((row) => {
      point.xM = xM[row];
      point.yM = yM[row];
      point.zM = zM[row];
      return this.whole.somewhen(holds);
    });
  }

  private mayEchoIn(via: BoundingBox, { tx, rx, halfS }: Slice, counts?: (wall: Wall) => boolean): boolean {
    return !this.isOut(tx, via, halfS, NO_FRONTS, counts) && !this.isOut(rx, via, halfS, NO_FRONTS, counts);
  }

  /** A twin is nowhere farther from the ground than its path, so it misses raised walls and meets low ones if that does. */
  private mayReflectIn(run: readonly Wall[], { tx, rx, halfS }: Slice): boolean {
    const count = run.length;
    placeImage(starts[0], tx);
    placeImage(ends[count], rx);
    for (let k = 0; k < count; k++) {
      placeImage(starts[k + 1], starts[k], run[k]);
      placeImage(ends[count - 1 - k], ends[count - k], run[count - 1 - k]);
    }
    for (let k = 0; k < count; k++) {
      const wall = run[k];
      sweep.along(starts[k], ends[k], halfS, this.wavelengthM).measure(wall);
      if (sweep.isSettled(EXTENT_V) && !sweep.sight.crosses) return false;
      if (wall.footM > 0 && sweep.place(wall).height(wall.footM).lowV >= UPRIGHT_V) return false;
    }
    // The first leg comes last, as a horizon has let it through.
    for (let k = 1; k <= count + 1; k++) {
      const leg = k % (count + 1);
      const fronts = run.slice(Math.max(0, leg - 1), leg + 1);
      if (this.isOut(starts[leg], ends[leg], halfS, fronts, standsOnGround)) return false;
    }
    return true;
  }

  private isOut(
    start: BoundingBox,
    end: BoundingBox,
    halfS: number,
    fronts: readonly Plane[],
    counts?: (wall: Wall) => boolean,
  ): boolean {
    const { wavelengthM } = this;
    const lengthM = Math.sqrt((end.xM - start.xM) ** 2 + (end.yM - start.yM) ** 2);
    sweep.along(start, end, halfS, wavelengthM);
    blackout.clear();
    return this.index.some(
      start,
      end,
      fronts,
      OUT_ACROSS_V * Math.sqrt((wavelengthM * lengthM) / 8),
      (wall) => (!counts || counts(wall)) && blackout.add(wall, sweep.measure(wall)),
    );
  }
}
