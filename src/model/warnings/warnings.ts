/** What a user should know about a scenario that is accepted. Clients match on the codes, so they never change. */
import type { Warning } from '../../scenario/errors.js';
import { absentEnd, heedsTracks, linkSpanS, nodeSpanS } from '../../scenario/link-ends.js';
import { quoted } from '../../scenario/printable.js';
import { bandwidthHz, SPEED_OF_LIGHT_MPS } from '../../scenario/radio.js';
import type { Scenario } from '../../scenario/schema.js';
import { createLink, type Link } from '../link.js';
import { apertureDelayS, largestDelayS } from '../paths/max-delay.js';
import type { World } from '../world.js';
import { ignoredPolarization } from './antenna-warnings.js';
import { roughTracks, spinningHeadings } from './scene-warnings.js';

/** Paths that together lie 60 dB below the rest are not worth a warning. */
const NOTICEABLE = 1e-3;
/** Half the taps that come before delay 0. */
const EARLIEST_TAPS = 3;

/** Those about a link are about the default one, from the first node to the second. */
export function scenarioWarnings(world: World): Warning[] {
  const link = createLink(world);
  const warnings = [overlappingSymbols(world.scenario), lateDelay(link)];
  const { scenario } = world;
  if (link.source.course === 'rays') warnings.push(earlyDelay(link));
  if (heedsTracks(scenario)) warnings.push(shortTrack(scenario), roughTracks(scenario), spinningHeadings(scenario));
  warnings.push(...world.warnings(link), ignoredPolarization(scenario));
  return warnings.filter((warning) => warning !== undefined);
}

const microseconds = (timeS: number) => `${Number((timeS * 1e6).toPrecision(3))} µs`;

function overlappingSymbols({ radio }: Scenario): Warning | undefined {
  if (radio.symbolsPerFrame === 1 || radio.symbolPeriodS * radio.subcarrierSpacingHz > 0.999) return undefined;
  const symbol = microseconds(1 / radio.subcarrierSpacingHz);
  const message = `Symbols are ${microseconds(radio.symbolPeriodS)} apart, but at this subcarrier spacing an OFDM symbol lasts ${symbol}. Set radio.symbolPeriodS too, or use a radio preset.`;
  return { code: 'symbols-overlap', message };
}

function lateDelay(link: Link): Warning | undefined {
  const symbolS = 1 / link.world.scenario.radio.subcarrierSpacingHz;
  const { source } = link;
  const longestM = (source.course === 'rays' && source.longestM?.()) || Infinity;
  if (longestM / SPEED_OF_LIGHT_MPS + apertureDelayS(link) < symbolS) return undefined;
  const delayS = largestDelayS(link, NOTICEABLE, symbolS);
  if (delayS < symbolS) return undefined;
  const message = `Paths arrive as much as ${microseconds(delayS)} late, beyond the symbol of ${microseconds(symbolS)}. H is exact, but its inverse FFT folds them back, and it shows no interference between symbols. Use domain=taps or apply for that.`;
  return { code: 'delay-beyond-symbol', message };
}

function earlyDelay(link: Link): Warning | undefined {
  const { radio } = link.world.scenario;
  const taps = apertureDelayS(link) * bandwidthHz(radio);
  if (!link.delaysFromLos || taps <= EARLIEST_TAPS) return undefined;
  const message = `The antennas lie so far from their nodes' origins that a path can arrive ${Math.ceil(taps)} samples before delay 0, where taps and apply cut it off. Set radio.delayReference to "absolute", or move the origins to the antennas.`;
  return { code: 'delay-before-taps', message };
}

function shortTrack(scenario: Scenario): Warning | undefined {
  const node = absentEnd(scenario, {}, scenario.startS, scenario.startS + scenario.durationS);
  if (!node) return undefined;
  const [fromS, toS] = linkSpanS(scenario);
  const rest = fromS < toS ? `frames only from ${fromS} to ${toS} s` : 'no frames';
  const message = `The track of ${quoted(node.id)} runs from ${nodeSpanS(node).join(' to ')} s, so the link between the first two nodes has ${rest}. Change startS and durationS, or name other nodes as tx and rx.`;
  return { code: 'track-too-short', message };
}
