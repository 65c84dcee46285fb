import { isDeepStrictEqual } from 'node:util';
import { type Static, Type } from '@sinclair/typebox';
import { createLink, type Link } from '../model/link.js';
import { createTracer } from '../model/paths/trace.js';
import type { World } from '../model/world.js';
import { COMPONENTS, type Component } from '../scenario/components.js';
import { closed } from '../scenario/fields.js';
import { frameTimeS } from '../scenario/frames.js';
import { type LinkBudget, linkBudgetOf } from '../scenario/link-budget.js';
import { type EngineOptions, type FrameRange, resolveOptions, resolveRange } from './options.js';

/** The line of sight and its twin over the ground, which K counts as one. */
const IS_DIRECT = COMPONENTS.map((kind) => kind === 'los' || kind === 'ground');

const figure = (description: string) => Type.Union([Type.Number(), Type.Null()], { description });

export const FrameStatisticsSchema = closed(
  {
    frame: Type.Integer({ description: 'The frame’s index.' }),
    timeS: Type.Number({ description: 'Time of its first symbol, in seconds.' }),
    powerDb: figure('The summed power of the paths, in dB.'),
    rxPowerDbm: Type.Optional(
      figure(
        'Where levels are absolute: the local mean power, in dBm, between the first elements, with their patterns and polarisations.',
      ),
    ),
    snrDb: Type.Optional(figure('That power over the receiver’s thermal noise in the whole band, in dB.')),
    kFactorDb: figure('Power of the line of sight over that of all other paths, in dB. Null if either has none.'),
    meanDelayS: figure('Power-weighted mean delay, in seconds.'),
    rmsDelayS: figure('RMS delay spread about that mean, in seconds.'),
    meanDopplerHz: figure('Power-weighted mean Doppler shift, in Hz.'),
    rmsDopplerHz: figure('RMS Doppler spread about that mean, in Hz.'),
  },
  'From the paths between isotropic antennas at a frame’s first symbol. Without any power, the figures are null.',
);

export type FrameStatistics = Static<typeof FrameStatisticsSchema>;

/**
 * Power, K-factor and spreads of each frame in a range. Of the options, the link and the components count.
 * @throws InputError
 */
export function frameStatistics(
  world: World,
  engineOptions: EngineOptions = {},
  range: Partial<FrameRange> = {},
): FrameStatistics[] {
  const options = resolveOptions(world.scenario, engineOptions);
  const { start, count, stride } = resolveRange(world.scenario, options, range);
  const measure = linkMeter(createLink(world, options.tx, options.rx), options.components);
  return Array.from({ length: count }, (_, done) => measure(start + done * stride).statistics);
}

/** Measures one frame of a link. `gainDb` gives the local mean between the first elements, with their antennas. */
export function linkMeter(link: Link, components: readonly Component[]) {
  const { scenario } = link.world;
  const { trace } = createTracer(link, components);
  const budget = linkBudgetOf(scenario, scenario.nodes.length > 0 ? { tx: link.tx.id, rx: link.rx.id } : {});
  const plain = [link.tx, link.rx].every(({ elements, reference }) => isDeepStrictEqual(elements[0], reference));
  return (frame: number): { statistics: FrameStatistics; gainDb(): number | null } => {
    const timeS = frameTimeS(scenario, frame);
    const paths = trace(timeS);
    const powers = paths.meanPowers();
    let [direct, scattered] = [0, 0];
    for (let k = 0; k < paths.count; k++) {
      if (IS_DIRECT[paths.kinds[k]]) direct += powers[k];
      else scattered += powers[k];
    }
    const power = direct + scattered;
    const [meanDelayS, rmsDelayS] = meanAndSpread(paths.delayS, powers, power);
    const [meanDopplerHz, rmsDopplerHz] = meanAndSpread(paths.dopplerHz, powers, power);
    const [powerDb, kFactorDb] = [decibels(power), decibels(direct / scattered)];
    // Last, since tracing again overwrites the paths.
    let gain = plain ? power : undefined;
    const gainDb = () => {
      gain ??= trace(timeS, { tx: 0, rx: 0 }).meanPower();
      return decibels(gain);
    };
    const received = budget && receivedLevels(budget, gainDb());
    const spreads = { meanDelayS, rmsDelayS, meanDopplerHz, rmsDopplerHz };
    return { statistics: { frame, timeS, powerDb, ...received, kFactorDb, ...spreads }, gainDb };
  };
}

function receivedLevels({ txPowerDbm, noiseDbm }: LinkBudget, gainDb: number | null) {
  if (gainDb === null) return { rxPowerDbm: null, snrDb: null };
  return { rxPowerDbm: txPowerDbm + gainDb, snrDb: txPowerDbm + gainDb - noiseDbm };
}

/** In two passes: E[x²] − E[x]² would lose a small spread about a large mean. */
function meanAndSpread(values: Float64Array, powers: Float64Array, power: number): [number, number] | [null, null] {
  if (power === 0) return [null, null];
  let [mean, variance] = [0, 0];
  for (let k = 0; k < powers.length; k++) mean += (powers[k] / power) * values[k];
  for (let k = 0; k < powers.length; k++) variance += (powers[k] / power) * (values[k] - mean) ** 2;
  return [mean, Math.sqrt(variance)];
}

function decibels(ratio: number): number | null {
  return ratio > 0 && ratio < Infinity ? 10 * Math.log10(ratio) : null;
}
