/**
 * The work of the `dpss` engine: how many blocks a frame takes, and what each costs. The figures were fitted to the
 * random requests of `npm run bench -- estimates`, and so differ from the engine's own.
 */
import { ENGINE_SHARE } from '../engine/apply/grid.js';
import type { FilterLayout } from '../engine/apply/signal.js';
import type { ResolvedJoint } from '../engine/joint-options.js';
import type { FrameShape } from '../engine/shape.js';
import { COMPONENTS } from '../scenario/components.js';
import { bandwidthHz, type Radio, SPEED_OF_LIGHT_MPS } from '../scenario/radio.js';
import { separationM } from '../scenario/resolve-nodes.js';
import type { Outline } from './scenarios/shared-scenario.js';

/** In one block of one element pair. A member is a scatterer of a cloud. */
const PRICE_NS = { block: 35_000, member: 250, ray: 3300, tone: 280, subcarrier: 50, tap: 400 };
/** How much dearer a member and a ray are where factors weigh them, and a member under a pattern or on a wide band. */
const DEARER = { factoredMember: 4, factoredRay: 7, patterned: 1.2, wide: 4.5 };
/** The factors' prices hold down to this carrier, and up to so many vehicles in reach. */
const USUAL = { carrierHz: 5.9e9, vehicles: 50 };
/** A band is wide in full from here on. */
const WIDE_HZ = 40e6;
/** A block lasts for so much of the Doppler phase, of the phase's third derivative, and of a turn with and without kinks. */
const BLOCK_RAD = { doppler: 300, jerk: 2, kinkedTurn: 0.05, turn: 1 };
/** On a narrow band, a member is evaluated once in this many more blocks. */
const SHARING_BLOCKS = 1.5;
/** In blocks: one of a single frame, a worker's first frame, and the least that a frame of `sparse` takes. */
const BLOCKS = { short: 0.5, first: 2.2, sparse: 0.1 };
/** With more element pairs than this, groups lose their segments, and the cost grows with the power 1.5. */
const LINEAR_PAIRS = 512;
const LONGEST_BLOCK_FRAMES = 256;
const BLOCK_INSTANTS = 56;
/** A tile has up to so many elements a side, within so much phase at the band's edge, and so many bins in all. */
const TILE = { side: 4, edgeRad: 0.8, bins: 2 ** 14 };
/**
 * Below these tolerances fits fail their checks, and single instants are summed: of tones, and of the physical model's
 * clouds in the taps of a wide band. It comes and goes, so the price of a path at an instant is a third of the worst.
 */
const UNFITTED = { tones: { tolerance: 6e-6, ns: 7 }, clouds: { tolerance: 1.2e-5, ns: 35, bandHz: 30e6 } };

export type Wanted = Pick<ResolvedJoint, 'tx' | 'rx' | 'components' | 'engine' | 'tolerance'>;

/** The milliseconds of one frame of a long run, and of one on its own. */
export function fitCost(scenario: Outline, options: Wanted, shape: FrameShape, stride: number) {
  const { radio, pace } = scenario;
  const ends = [options.tx, options.rx].map((ids) => endOf(scenario, [ids].flat()));
  const { members, rays, tones } = pathsOf(scenario, options);
  const wide = Math.min(1, bandwidthHz(radio) / WIDE_HZ);
  const patterned = ends.some((end) => end.patterned);
  // More obstacles reach into a leg's Fresnel zone where it is wide, or the traffic dense.
  const shading = Math.sqrt(
    Math.max(1, USUAL.carrierHz / radio.carrierHz) * Math.max(1, (scenario.pathCounts.mobile ?? 0) / USUAL.vehicles),
  );
  const membersNs =
    members *
    PRICE_NS.member *
    (pace.factored ? DEARER.factoredMember * shading : 1) *
    (patterned ? DEARER.patterned : 1) *
    (1 + wide * (DEARER.wide - 1));
  const othersNs =
    PRICE_NS.block +
    rays * PRICE_NS.ray * (pace.factored ? DEARER.factoredRay * shading : 1) +
    tones * PRICE_NS.tone +
    shape.bins * (shape.domain === 'taps' ? PRICE_NS.tap : PRICE_NS.subcarrier);
  const inTile = Math.max(1, Math.min(ends[0].inTile * ends[1].inTile, TILE.bins / shape.bins));
  const pairs = shape.rx * shape.tx;
  const asSingle = pairs * Math.sqrt(Math.max(1, pairs / LINEAR_PAIRS) / inTile);

  const { smoothPerS, roughPerS } = blockRates(scenario, ends);
  const membersPerS = smoothPerS / (1 + (1 - wide) * SHARING_BLOCKS) + roughPerS;
  const ms = (apartS: number) =>
    1e-6 *
    asSingle *
    (othersNs * blocks(radio, smoothPerS + roughPerS, apartS) + membersNs * blocks(radio, membersPerS, apartS));
  const [frameMs, aloneMs] = [ms(stride * radio.framePeriodS), ms(Number.POSITIVE_INFINITY)];

  // Clouds get half the tolerance, and tiles that may differ in level share that.
  const cloudTolerance = options.tolerance / 2 / (ends.some((end) => end.uneven) ? Math.sqrt(pairs / inTile) : 1);
  const cloudsFail =
    pace.factored &&
    shape.domain === 'taps' &&
    bandwidthHz(radio) > UNFITTED.clouds.bandHz &&
    cloudTolerance < UNFITTED.clouds.tolerance;
  const instantNs =
    (cloudsFail ? members * UNFITTED.clouds.ns : 0) +
    (options.tolerance < UNFITTED.tones.tolerance ? tones * UNFITTED.tones.ns : 0);
  const singlyMs = 1e-6 * pairs * shape.symbols * instantNs;
  return {
    frameMs: singlyMs + Math.max(frameMs, options.engine === 'sparse' ? BLOCKS.sparse * aloneMs : 0),
    loneFrameMs: singlyMs + BLOCKS.first * aloneMs,
  };
}

/** The taps at one of the instants, `apartS` apart, through which a signal's filter is drawn, and their first block. */
export function knotCost(scenario: Outline, options: Wanted, { rx, tx, taps }: FilterLayout, apartS: number) {
  const symbols = BLOCK_INSTANTS;
  const radio = { ...scenario.radio, symbolsPerFrame: symbols, symbolPeriodS: apartS, framePeriodS: symbols * apartS };
  const shape = { rx, tx, symbols, bins: taps, firstBin: 0, domain: 'taps' } as const;
  const onKnots = { ...options, tolerance: ENGINE_SHARE * options.tolerance };
  const { frameMs, loneFrameMs } = fitCost({ ...scenario, radio }, onKnots, shape, 1);
  return { knotMs: frameMs / symbols, blockMs: loneFrameMs };
}

/** The blocks that each of some frames pays for, if they lie `apartS` apart. */
function blocks({ symbolsPerFrame, symbolPeriodS, framePeriodS }: Radio, perS: number, apartS: number): number {
  const withinFrame = Math.min(symbolsPerFrame * symbolPeriodS * perS, symbolsPerFrame / BLOCK_INSTANTS);
  const size = Math.min(1, Math.max(BLOCKS.short, 1 / (4 * perS * framePeriodS)));
  return Math.max(withinFrame, Math.min(1, apartS * perS) * size);
}

/** Blocks in a second, for the Doppler shift and for the corners of tracks and patterns. */
function blockRates({ radio, pace }: Outline, ends: ReturnType<typeof endOf>[]) {
  const radPerM = (2 * Math.PI * (radio.carrierHz + bandwidthHz(radio) / 2)) / SPEED_OF_LIGHT_MPS;
  const speedMps = ends[0].topMps + ends[1].topMps + 2 * (pace.scattererMps ?? 0);
  const dopplerRadPerS = pace.dopplerHz === undefined ? radPerM * speedMps : 2 * Math.PI * pace.dopplerHz;
  const [tx, rx] = ends.map(
    ({ jerkMps3, turnRadPerS, kinked }) =>
      Math.cbrt(radPerM * jerkMps3) / BLOCK_RAD.jerk + turnRadPerS / (kinked ? BLOCK_RAD.kinkedTurn : BLOCK_RAD.turn),
  );
  const leastPerS = 1 / (LONGEST_BLOCK_FRAMES * radio.framePeriodS) + (pace.updateS ? 1 / pace.updateS : 0);
  // Tones do not follow a track between updates.
  return {
    smoothPerS: leastPerS + dopplerRadPerS / BLOCK_RAD.doppler,
    roughPerS: pace.listedRays === undefined ? 0 : tx + rx,
  };
}

function pathsOf({ pathCounts, pace: { listedRays } }: Outline, { components }: Wanted) {
  if (listedRays === undefined) return { members: 0, rays: 0, tones: pathCounts.listed };
  const count = (kind: (typeof COMPONENTS)[number]) => (components.includes(kind) ? (pathCounts[kind] ?? 0) : 0);
  const diffuse = count('diffuse');
  const rays = COMPONENTS.reduce((sum, kind) => sum + count(kind), 0) - diffuse;
  return { members: diffuse + pathCounts.listed - listedRays, rays: rays + listedRays, tones: 0 };
}

/** The worst of the nodes at one end. */
function endOf({ nodes, nodePaces, radio }: Outline, ids: (string | undefined)[]) {
  const places = ids.map((id) => nodes.findIndex((node) => node.id === id)).filter((place) => place >= 0);
  const paces = places.map((place) => nodePaces[place]);
  const most = (key: 'topMps' | 'turnRadPerS' | 'jerkMps3') => Math.max(0, ...paces.map((pace) => pace[key]));
  const edgeRadPerM = (Math.PI * bandwidthHz(radio)) / SPEED_OF_LIGHT_MPS;
  const inTile = places.map((place) => {
    const [first, ...others] = nodes[place].antennas.slice(0, TILE.side);
    const joins = ({ offsetM, polarization }: typeof first) =>
      polarization === first.polarization && edgeRadPerM * separationM(offsetM, first.offsetM) <= TILE.edgeRad;
    return 1 + others.filter(joins).length;
  });
  return {
    topMps: most('topMps'),
    turnRadPerS: most('turnRadPerS'),
    jerkMps3: most('jerkMps3'),
    patterned: paces.some((pace) => pace.patterned),
    uneven: paces.some((pace) => pace.patterned) || places.some((place) => isCrossed(nodes[place])),
    kinked: paces.some((pace) => pace.kinked),
    inTile: inTile.length > 0 ? Math.min(...inTile) : 1,
  };
}

function isCrossed({ antennas }: Outline['nodes'][number]): boolean {
  return antennas.some(({ polarization }) => polarization !== antennas[0].polarization);
}
