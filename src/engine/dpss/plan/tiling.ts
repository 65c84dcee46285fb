import type { Link } from '../../../model/link.js';
import type { PathFinder, RaySource, ToneSource } from '../../../model/paths/path-source.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { pathCount } from '../../../scenario/size.js';
import { MAX_ELEMENTS } from '../../kernels/channel/sizes.js';
import type { ResolvedOptions } from '../../options.js';
import type { FrameShape } from '../../shape.js';
import { AperturePair } from '../evaluate/aperture-pair.js';
import type { PathEvaluator } from '../evaluate/path-evaluator.js';
import { RayEvaluator } from '../evaluate/ray-evaluator.js';
import { ToneEvaluator } from '../evaluate/tone-evaluator.js';
import { MAX_MOMENT_RAD } from '../fit/frequency-nodes.js';
import type { Rectangle } from '../fit/tile.js';
import { halfBandHz, type Workspace } from '../workspace.js';
import { type Aperture, apertures } from './aperture.js';
import { griddedPart, type Part, partsForTaps, wholePart } from './parts.js';
import { extentInReach, extentOfSets, isWideBand } from './wide-band.js';

/** Element pairs × subcarriers of one tile, which keeps its samples to about 8 MB. */
const MOST_TILE_BINS = 2 ** 14;
/** Segments × element pairs of a link, at about 5 kB each. */
const MOST_SEGMENTS = 4096;
const FEWEST_SEGMENT_MEMBERS = 4;
/** On a very narrow band, this keeps a leaf and an aperture within the 2¹⁹ wavelengths that the kernel's phases hold. */
const MOST_TURNS = 2 ** 17;

/** A rectangle of element pairs that are computed together, in one part or in several that add up. */
export interface TilePlan {
  readonly rectangle: Rectangle;
  /** Whether one of its pairs can be much stronger than another. */
  readonly uneven: boolean;
  readonly parts: { readonly atBins: boolean; evaluator(workspace: Workspace): PathEvaluator }[];
}

/** The most elements along each side of a tile. */
interface Sides {
  readonly rx: number;
  readonly tx: number;
}

/** Divides a link's element pairs into tiles. */
export function planTiles(link: Link, options: ResolvedOptions, shape: FrameShape): TilePlan[] {
  const perTile = MOST_TILE_BINS / Math.max(shape.bins, link.world.scenario.radio.subcarriers);
  const side = (other: number) =>
    Math.max(1, Math.min(MAX_ELEMENTS, Math.floor(perTile / Math.min(other, Math.sqrt(perTile)))));
  const sides = { rx: side(shape.tx), tx: side(shape.rx) };
  const { source } = link;
  return source.course === 'rays'
    ? rayTiles(link, source, options, shape, sides)
    : toneTiles(source, options, shape, sides);
}

function toneTiles(source: ToneSource, { components }: ResolvedOptions, shape: FrameShape, sides: Sides): TilePlan[] {
  const runs = (total: number, most: number) =>
    Array.from({ length: Math.ceil(total / most) }, (_, k) => ({
      first: k * most,
      count: Math.min(most, total - k * most),
    }));
  return runs(shape.rx, sides.rx).flatMap((rx) =>
    runs(shape.tx, sides.tx).map((tx) => {
      const evaluator = (workspace: Workspace) => new ToneEvaluator(source, components, { rx, tx }, workspace);
      return { rectangle: { rx, tx }, uneven: source.uneven, parts: [{ atBins: false, evaluator }] };
    }),
  );
}

function rayTiles(
  link: Link,
  source: RaySource,
  options: ResolvedOptions,
  shape: FrameShape,
  sides: Sides,
): TilePlan[] {
  const { scenario } = link.world;
  const edgeRadPerM = (2 * Math.PI * halfBandHz(scenario, shape)) / SPEED_OF_LIGHT_MPS;
  const sizeRadPerM = Math.max(edgeRadPerM, scenario.radio.carrierHz / SPEED_OF_LIGHT_MPS / MOST_TURNS);
  const [rxs, txs] = [apertures(link.rx, sizeRadPerM, sides.rx), apertures(link.tx, sizeRadPerM, sides.tx)];
  const widestM = (all: Aperture[]) => Math.max(...all.map(({ radiusM }) => radiusM));
  const leafRadiusM = (MAX_MOMENT_RAD / sizeRadPerM - widestM(rxs) - widestM(txs)) / 2;
  const fewestMembers = Math.max(FEWEST_SEGMENT_MEMBERS, (pathCount(scenario) * shape.rx * shape.tx) / MOST_SEGMENTS);

  const divide = (find: PathFinder): Part[] => {
    const sets = source.unchanging ? find({ fromS: scenario.startS, toS: scenario.startS }) : undefined;
    const extent = sets ? extentOfSets(sets, leafRadiusM) : extentInReach(scenario, source, options.components);
    if (isWideBand(extent, shape, edgeRadPerM)) return [griddedPart(find)];
    if (shape.domain !== 'taps') return [wholePart(find, leafRadiusM)];
    return partsForTaps(find, leafRadiusM, Math.PI / edgeRadPerM, sets, source.reachM);
  };
  const bySlants = new Map<string, Part[]>();
  const partsOf = ({ elements: [tx] }: Aperture, { elements: [rx] }: Aperture) => {
    const key = `${tx.slantRad} ${rx.slantRad}`;
    const query = { components: options.components, txSlantRad: tx.slantRad, rxSlantRad: rx.slantRad };
    const parts = bySlants.get(key) ?? divide(source.select(query));
    bySlants.set(key, parts);
    return parts;
  };
  const run = ({ first, elements }: Aperture) => ({ first, count: elements.length });
  return rxs.flatMap((rx) =>
    txs.map((tx) => ({
      rectangle: { rx: run(rx), tx: run(tx) },
      uneven: tx.patterned || rx.patterned,
      parts: partsOf(tx, rx).map((part) => ({
        atBins: part.atBins,
        evaluator: (workspace: Workspace) =>
          new RayEvaluator(
            part,
            new AperturePair(link, tx, rx, workspace),
            source.fastestMps,
            fewestMembers,
            workspace,
          ),
      })),
    })),
  );
}
