import { type Static, Type } from '@sinclair/typebox';
import { COMPONENTS } from '../scenario/components.js';
import { closed, oneOf } from '../scenario/fields.js';
import { frameCount, frameTimeS, symbolTimeS } from '../scenario/frames.js';
import { checkLimit, LIMITS } from '../scenario/limits.js';
import { absentEnd, linkEnds, linkSpanS, nodeSpanS } from '../scenario/link-ends.js';
import { resolveComponents } from '../scenario/models/index.js';
import { NodeIdSchema } from '../scenario/node-schema.js';
import { quoted } from '../scenario/printable.js';
import { bandwidthHz } from '../scenario/radio.js';
import type { Scenario } from '../scenario/schema.js';
import { checkLinkSize, pathCount } from '../scenario/size.js';
import { fieldError, validator } from '../scenario/validate.js';

export { COMPONENTS, type Component } from '../scenario/components.js';

export const ENGINES = ['dpss', 'sparse', 'dpss-frame', 'soce', 'geometry'] as const;
export const DEFAULT_TOLERANCE = 2 ** -15;
/** Taps kept before delay 0 and after the largest delay, for the tails of the sinc. */
export const GUARD_TAPS = 6;

export const EngineOptionsSchema = Type.Partial(
  closed(
    {
      tx: Type.String({ ...NodeIdSchema, description: 'The transmitting node. Default: the first.' }),
      rx: Type.String({ ...NodeIdSchema, description: 'The receiving node. Default: the second.', examples: ['rsu'] }),
      engine: oneOf(
        ENGINES,
        'How to compute the channel. `dpss` is the fastest for frames in a row, and `sparse` for frames that stand alone; both keep the tolerance.',
        { default: 'dpss' },
      ),
      tolerance: Type.Number({
        minimum: 1e-5,
        maximum: 0.1,
        default: DEFAULT_TOLERANCE,
        description: 'The largest error of any sample, relative to the root of the summed path powers.',
      }),
      pruneDb: Type.Number({
        minimum: 0,
        maximum: 1000,
        description: 'For `soce` and `dpss-frame`: drop diffuse paths this many dB below the frame’s strongest one.',
      }),
      components: Type.Array(oneOf(COMPONENTS, 'A term of the channel.'), {
        minItems: 1,
        maxItems: 16,
        description: 'The kinds of path to include. Default: all.',
        examples: [['los', 'diffuse']],
      }),
      normalize: oneOf(
        ['none', 'power'],
        '`power` divides by the root of the summed path powers, and so keeps only fading.',
        {
          default: 'none',
        },
      ),
      domain: oneOf(['frequency', 'taps'], 'Subcarriers, or taps at the rate subcarriers × spacing.', {
        default: 'frequency',
      }),
      maxDelayS: Type.Number({
        minimum: 0,
        description: 'The delay that the taps cover, in seconds. Default: the largest that matters at the tolerance.',
        examples: [2e-6],
      }),
    },
    'Which link to compute, and how.',
  ),
);

export const FrameRangeSchema = Type.Partial(
  closed(
    {
      start: Type.Integer({ minimum: 0, default: 0, description: 'The first frame.' }),
      count: Type.Integer({ minimum: 1, description: 'How many frames.', examples: [1] }),
      stride: Type.Integer({ minimum: 1, maximum: 2 ** 32 - 1, default: 1, description: 'The step between frames.' }),
    },
    'Which frames to compute.',
  ),
);

export type EngineName = (typeof ENGINES)[number];
export type EngineOptions = Static<typeof EngineOptionsSchema>;
export type FrameRange = Required<Static<typeof FrameRangeSchema>>;

/** Options with their defaults. `tx` and `rx` are absent only for a tapped delay line without nodes. */
export type ResolvedOptions = EngineOptions &
  Required<Pick<EngineOptions, 'engine' | 'tolerance' | 'components' | 'normalize' | 'domain'>>;

const validateOptions = validator(EngineOptionsSchema, 'invalid-parameter');
export const TIME_PARAMETER = {
  timeS: Type.Optional(Type.Number({ description: 'The instant, in seconds. Default: `startS`.', examples: [2.88] })),
};

const validateRange = validator(FrameRangeSchema, 'invalid-parameter');

/** Checks the options and fills in their defaults, with keys and components in a fixed order. */
export function resolveOptions(scenario: Scenario, options: EngineOptions = {}): ResolvedOptions {
  const { engine = 'dpss', pruneDb, components, maxDelayS, ...given } = validateOptions(options);
  if (pruneDb !== undefined && engine !== 'soce' && engine !== 'dpss-frame') {
    const message = `the ${engine} engine prunes nothing; remove it, or use the engine soce or dpss-frame`;
    throw fieldError('invalid-parameter', '/pruneDb', message);
  }
  const [tx, rx] = linkEnds(scenario, given.tx, given.rx);
  const resolved = {
    ...(tx && rx && { tx: tx.id, rx: rx.id }),
    engine,
    tolerance: given.tolerance ?? DEFAULT_TOLERANCE,
    ...(pruneDb !== undefined && { pruneDb }),
    components: resolveComponents(scenario.environment, components),
    normalize: given.normalize ?? 'none',
    domain: given.domain ?? 'frequency',
    ...(maxDelayS !== undefined && { maxDelayS }),
  };
  const taps = tapCount(scenario, maxDelayS ?? 0);
  checkFrameSize(scenario, resolved, resolved.domain === 'taps' ? taps : scenario.radio.subcarriers);
  return resolved;
}

/** How many taps cover delays up to `maxDelayS`, with the guard at both ends. */
export function tapCount(scenario: Scenario, maxDelayS: number): number {
  // The slack keeps a whole number of samples, such as 1e7 × 1.1e-6, from rounding up.
  const taps = Math.ceil(bandwidthHz(scenario.radio) * maxDelayS - 1e-9) + 2 * GUARD_TAPS + 1;
  const longestS = (LIMITS.taps - 2 * GUARD_TAPS - 1) / bandwidthHz(scenario.radio);
  const what = `taps, for delays up to ${Number(maxDelayS.toPrecision(3))} s,`;
  checkLimit(taps, LIMITS.taps, '/maxDelayS', what, `set maxDelayS to ${longestS} or less`);
  return taps;
}

/** Refuses frames of this many bins if they are too large, or too much work for an engine that sums paths directly. */
export function checkFrameSize(scenario: Scenario, options: ResolvedOptions, bins: number): void {
  const pairs = linkEnds(scenario, options.tx, options.rx).reduce((product, end) => product * end.antennas.length, 1);
  checkLinkSize(scenario, pairs, bins, options.domain === 'taps' ? '/maxDelayS' : '/rx');
  if (options.engine !== 'geometry' && options.engine !== 'soce') return;
  const terms = pathCount(scenario) * pairs * scenario.radio.symbolsPerFrame * bins;
  checkLimit(terms, LIMITS.directTermsPerFrame, '/engine', 'terms in a frame (paths × samples)', 'use the engine dpss');
}

/** Checks that the frames lie within the scenario and within both nodes' tracks. `count` defaults to all that are left. */
export function resolveRange(
  scenario: Scenario,
  options: ResolvedOptions,
  range: Partial<FrameRange> = {},
): FrameRange {
  const { start = 0, stride = 1, count: asked } = validateRange(range);
  const frames = frameCount(scenario);
  if (start >= frames) {
    throw fieldError('out-of-range', '/start', `frame ${start} is past the end; use one from 0 to ${frames - 1}`);
  }
  const left = Math.floor((frames - 1 - start) / stride) + 1;
  const count = asked ?? left;
  if (count > left) {
    const message = `${count} frames reach past the last one, ${frames - 1}; ask for at most ${left} from here`;
    throw fieldError('out-of-range', '/count', message);
  }
  checkTracks(scenario, options, start, start, '/start');
  checkTracks(scenario, options, start, start + (count - 1) * stride, '/count');
  return { start, count, stride };
}

/** The first and last frame during which both ends of the link exist, if there is any. */
export function linkFrames(scenario: Scenario, options: EngineOptions): [first: number, last: number] | undefined {
  const [fromS, toS] = linkSpanS(scenario, options.tx, options.rx);
  const frameAt = (timeS: number) => Math.floor((timeS - scenario.startS) / scenario.radio.framePeriodS);
  const covered = (frame: number) =>
    frame >= 0 && frame < frameCount(scenario) && !absentDuring(scenario, options, frame, frame);
  const first = [0, 1].map((step) => frameAt(fromS) + step).find(covered);
  const last = [1, 0, -1, -2].map((step) => frameAt(toS) + step).find(covered);
  return first === undefined || last === undefined ? undefined : [first, last];
}

function absentDuring(scenario: Scenario, options: EngineOptions, first: number, last: number) {
  const lastSymbol = scenario.radio.symbolsPerFrame - 1;
  return absentEnd(scenario, options, frameTimeS(scenario, first), symbolTimeS(scenario, last, lastSymbol));
}

function checkTracks(scenario: Scenario, options: EngineOptions, first: number, last: number, pointer: string): void {
  const absent = absentDuring(scenario, options, first, last);
  if (!absent) return;
  const frames = linkFrames(scenario, options);
  const remedy = frames
    ? `set start and count to stay within frames ${frames.join(' to ')}`
    : 'this link has no frames, so pick other nodes or change startS and durationS';
  const track = `the track of ${quoted(absent.id)}, which runs from ${nodeSpanS(absent).join(' to ')} s`;
  throw fieldError('outside-track', pointer, `frame ${last} lies outside ${track}; ${remedy}`);
}
