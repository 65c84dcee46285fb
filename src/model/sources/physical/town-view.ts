/** What one link sees of the buildings. */
import type { Terminal } from '../../antennas/terminal.js';
import { ACROSS_V, BuildingShade, type WallsNear } from '../../factors/building-shade.js';
import { type Factor, type PathBoxes, productBounds } from '../../factors/factor.js';
import type { Leg } from '../../factors/leg.js';
import { WallSight, zoneM } from '../../factors/wall-sight.js';
import { WallSweep } from '../../factors/wall-sweep.js';
import { ContinuedMotion } from '../../motion/continued.js';
import type { Span } from '../../motion/kinematics.js';
import type { Region } from '../../scene/region.js';
import type { Block, Town } from '../../scene/town/town.js';
import { inOrder, type Wall } from '../../scene/town/wall.js';
import { byWindows, WINDOW_S } from '../../scene/windows.js';
import { boxOver, discPassed } from './course-box.js';
import { Outlook, withZones } from './outlook.js';
import type { EndBoxes, ViaBox } from './sightlines.js';

/** Windows for which a leg keeps its walls. A fit reads several, and its neighbours the same again. */
const KEPT_WINDOWS = 8;
/** A span in which an end goes farther than this from its middle has an outlook for each window, if it has no more than these. */
const BLURRED_M = 3;
const MOST_OUTLOOKS = 16;
const CROWDED_WALLS = 400;

const [sight, sweep] = [new WallSight(), new WallSweep()];

export function cutsLine(wall: Wall, startM: Float64Array, endM: Float64Array, wavelengthM: number): boolean {
  if (!sight.measure(wall, startM, endM, wavelengthM).crosses) return false;
  const [beforeM, behindM] = [wall.beforeM(startM[0], startM[1]), wall.beforeM(endM[0], endM[1])];
  return startM[2] + ((endM[2] - startM[2]) * beforeM) / (beforeM - behindM) <= wall.building.heightM;
}

export class TownView {
  private readonly endBoxes: EndBoxes;
  private readonly ends: EndBoxes;
  /** Those within reach. */
  private readonly blocks: (span: Span) => Block[];
  private readonly outlook: (span: Span) => Outlook;
  private glance: { span: Span; outlook: Outlook } | undefined;

  constructor(
    private readonly town: Town,
    terminals: readonly [tx: Terminal, rx: Terminal],
    private readonly region: (span: Span) => Region,
    private readonly wavelengthM: number,
  ) {
    const movers = terminals.map(({ motion }) => new ContinuedMotion(motion));
    const offsetsM = terminals.map(({ elements }) => elements.map(({ offsetM }) => offsetM));
    this.endBoxes = (span) => movers.map((mover, end) => boxOver(mover, span, offsetsM[end]));
    this.ends = byWindows(this.endBoxes, KEPT_WINDOWS);
    this.blocks = byWindows((windows) => {
      const around = withZones(region(windows), wavelengthM);
      return town.blocks(around.hull, (xM, yM, radiusM) => around.touches({ xM, yM, radiusM }));
    });
    this.outlook = byWindows((windows) => this.look(windows), MOST_OUTLOOKS);
  }

  /** Whether so many walls are within reach that the search for a whole window is dear. */
  isCrowded(span: Span): boolean {
    return this.blocks(span).reduce((sum, { walls }) => sum + walls.length, 0) > CROWDED_WALLS;
  }

  /** Together they cover a run of whole windows, or a part of one. */
  outlooks(span: Span): Outlook[] {
    const { fromS, toS } = span;
    const count = (toS - fromS) / WINDOW_S;
    if (count < 1) {
      if (this.glance?.span.fromS !== fromS || this.glance.span.toS !== toS)
        this.glance = { span, outlook: this.look(span) };
      return [this.glance.outlook];
    }
    const isBlurred = this.ends(span).some((box) => discPassed(box, (toS - fromS) / 2).radiusM > BLURRED_M);
    if (!isBlurred || count > MOST_OUTLOOKS) return [this.outlook(span)];
    return Array.from({ length: count }, (_, k) =>
      this.outlook({ fromS: fromS + k * WINDOW_S, toS: fromS + (k + 1) * WINDOW_S }),
    );
  }

  /** The shade on one leg. A facade's scatterers are not shaded by their `own` wall. */
  shade<Reads extends Leg['reads']>(leg: Leg & { reads: Reads }, via?: ViaBox, own?: Wall): BuildingShade<Reads> {
    return new BuildingShade(this.wallsNear(leg, ACROSS_V, via, own), leg, this.wavelengthM);
  }

  /** The walls that come within `clearV` of a leg, cut off at its own walls. */
  wallsNear(leg: Leg, clearV: number, via?: ViaBox, own?: Wall): WallsNear {
    const { wavelengthM } = this;
    return byWindows((windows) => {
      const over = this.boxes(windows, via);
      const [start, end] = leg.boxes(over);
      const strayM = Math.max(discPassed(start, over.halfS).radiusM, discPassed(end, over.halfS).radiusM);
      const lengthM = Math.hypot(end.xM - start.xM, end.yM - start.yM) + 2 * strayM;
      const marginM = strayM + zoneM(clearV, wavelengthM, lengthM);
      sweep.along(start, end, over.halfS, wavelengthM);
      const near: Wall[] = [];
      this.town.wallIndex.some(start, end, leg.fronts, marginM, (wall) => {
        if (own && inOrder(wall, own) === 0) return false;
        if (!sweep.measure(wall).isSettled(clearV) || sweep.sight.crosses) near.push(wall);
        return false;
      });
      return near.sort(inOrder);
    }, KEPT_WINDOWS);
  }

  /** Whether these factors, which must not read a path's length, leave anything during a span. */
  passes(factors: readonly Factor[], span: Span): boolean {
    return productBounds(factors, this.boxes(span)).largest > 0;
  }

  /** Whether a building cuts the line between two points. */
  cuts(startM: Float64Array, endM: Float64Array): boolean {
    if ([startM, endM].some(([xM, yM, zM]) => this.town.buildingAt(xM, yM, zM))) return true;
    const [xM, yM] = [(startM[0] + endM[0]) / 2, (startM[1] + endM[1]) / 2];
    const [x, y] = [endM[0] - startM[0], endM[1] - startM[1]];
    const lengthM = Math.hypot(x, y);
    const isNear = (atX: number, atY: number, radiusM: number) =>
      Math.abs(x * (atY - yM) - y * (atX - xM)) <= radiusM * lengthM;
    return this.town
      .walls({ xM, yM, radiusM: lengthM / 2 }, isNear)
      .some((wall) => cutsLine(wall, startM, endM, this.wavelengthM));
  }

  private boxes(span: Span, via?: ViaBox): PathBoxes {
    const [tx, rx] = span.toS - span.fromS < WINDOW_S ? this.endBoxes(span) : this.ends(span);
    return {
      span,
      halfS: (span.toS - span.fromS) / 2,
      tx,
      rx,
      via: via?.(span),
      txReference: tx,
      rxReference: rx,
      shortestM: 0,
      longestM: Infinity,
      rateMps: 0,
    };
  }

  private look(span: Span): Outlook {
    return new Outlook(
      this.blocks(span),
      this.town.wallIndex,
      span,
      this.endBoxes,
      this.region(span).lengthM,
      this.wavelengthM,
    );
  }
}
