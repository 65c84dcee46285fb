/** Clustered delay lines (3GPP TR 38.901, clause 7.7.1): plane waves that stand still in the world, crossed by the nodes. */
import { CDL_PROFILES } from '../../scenario/cdl-profiles.js';
import type { CdlEnvironment } from '../../scenario/models/cdl.js';
import { SPEED_OF_LIGHT_MPS } from '../../scenario/radio.js';
import type { Scenario } from '../../scenario/schema.js';
import type { Terminal } from '../antennas/terminal.js';
import type { World } from '../link.js';
import type { ToneSource } from '../paths/path-source.js';
import { type Random, randomStream } from '../random.js';
import { noMotion } from '../warnings/delay-line-warnings.js';
import { type Cluster, ClusterRays } from './waves/clusters.js';
import { addAlong, areUneven, asListed, tonesOf } from './waves/plane-waves.js';
import { ONE_STRETCH, recentTones, stretchesOf } from './waves/stretches.js';
import { fastestShiftHz, travel } from './waves/travel.js';

export function createCdlWorld(scenario: Scenario, environment: CdlEnvironment): World {
  return {
    scenario,
    reference: 'first element',
    reflects: false,
    bytes: 0,
    pathSource: (tx, rx) => cdlSource(scenario, environment, tx, rx),
    listScatterers: () => [],
    warnings: () => [noMotion(scenario, environment.scattererSpeedMps)],
  };
}

function cdlSource(scenario: Scenario, environment: CdlEnvironment, tx: Terminal, rx: Terminal): ToneSource {
  const ends = asListed(scenario, tx, rx);
  const wavelengthM = SPEED_OF_LIGHT_MPS / scenario.radio.carrierHz;
  const straight = ends.every(({ motion }) => motion.toS === Infinity);
  const stretches = straight ? ONE_STRETCH : stretchesOf(ends, environment.updateS);
  const clusters = clustersOf(environment);
  let drawn: ReturnType<typeof drawRays> | undefined;

  const tones = recentTones((stretch) => {
    drawn ??= drawRays(clusters, environment, randomStream(scenario.seed, 'cdl', ends[0].id, ends[1].id));
    const { rays, directions } = drawn;
    const span = stretches.span(stretch);
    const [dopplerHz, turns] = [new Float64Array(rays.count), new Float64Array(rays.count)];
    for (let k = 0; k < rays.count; k++) {
      dopplerHz[k] = rays.shorteningMps[k] / wavelengthM;
      turns[k] = dopplerHz[k] * span.fromS;
    }
    const waveEnds = ends.map((terminal, end) => {
      const { fromM, velocityMps, headingRad } = travel(terminal, span);
      addAlong(directions[end], fromM, 1 / wavelengthM, turns);
      addAlong(directions[end], velocityMps, 1 / wavelengthM, dopplerHz);
      return { terminal, headingRad, directions: directions[end] };
    });
    const gains = rays.gains(1, turns);
    return tonesOf(
      { originS: span.fromS, growthPerS: 0, wavelengthM, taps: rays.taps, dopplerHz, ends: waveEnds, gains },
      tx,
    );
  });

  return {
    course: 'tones',
    uneven: areUneven(ends),
    stretchAt: stretches.at,
    tones,
    fastestHz: (span) => fastestShiftHz(ends, environment.scattererSpeedMps, wavelengthM, span),
    latestS: () => Math.max(...clusters.map(({ delayS }) => delayS)),
  };
}

/** With a power of 1 together. */
function clustersOf({ profile, delaySpreadS = 0 }: CdlEnvironment): Cluster[] {
  const { rows, scaled, specular } = CDL_PROFILES[profile];
  const total = rows.reduce((sum, [, powerDb]) => sum + 10 ** (powerDb / 10), 0);
  return rows.map(([delay, powerDb, ...anglesDeg], row) => ({
    delayS: scaled ? delay * delaySpreadS : delay / 1e9,
    power: 10 ** (powerDb / 10) / total,
    anglesDeg,
    specular: specular && row === 0,
  }));
}

function drawRays(clusters: Cluster[], { profile, scattererSpeedMps }: CdlEnvironment, random: Random) {
  const { spreadsDeg, crossPolarDb } = CDL_PROFILES[profile];
  const laws = { spreadsDeg, crossPolarDb: { mean: crossPolarDb, sigma: 0 }, scattererSpeedMps };
  const rays = new ClusterRays(clusters, laws, random);
  return { rays, directions: [rays.directions(0), rays.directions(1)] };
}
