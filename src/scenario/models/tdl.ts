/** Tapped delay lines. Nodes only supply the numbers of antennas. */
import { type Static, Type } from '@sinclair/typebox';
import { FIRST_COMPONENTS } from '../components.js';
import { CorrelationSchema, resolveCorrelation } from '../correlation.js';
import { closed, oneOf, quantity } from '../fields.js';
import { checkLimit, LIMITS } from '../limits.js';
import { quoted } from '../printable.js';
import { SPEED_OF_LIGHT_MPS } from '../radio.js';
import { TDL_PROFILES, type TdlProfile, type TdlProfileName } from '../tdl-profiles.js';
import { SIZE_LIMIT } from '../validate.js';
import { defineModel, type InputOf, invalid, type Setting } from './model.js';
import { latestS } from './places.js';

/** A fading tap is a sum of this many tones. */
export const TONES_PER_TAP = 64;

const profile = oneOf(Object.keys(TDL_PROFILES) as TdlProfileName[], 'For `tdl`: the standard profile.');
export const delaySpreadS = Type.Optional(
  quantity(0, 1e-4, 'For TDL-A to TDL-E and CDL-A to CDL-E: the RMS delay spread, in seconds. Default: 1e-7.', 1e-7),
);
const maxDopplerHz = Type.Optional(
  quantity(
    0,
    1e6,
    'For `tdl` with a 3GPP profile or `taps`: the largest Doppler shift, in Hz. Default: that of 100 km/h.',
    500,
  ),
);

const TapSchema = closed(
  {
    delayS: quantity(0, 0.01, 'In seconds.', 1e-7),
    powerDb: quantity(-LIMITS.gainDb, LIMITS.gainDb, 'In dB. The taps’ powers are scaled to a sum of 1.', -3),
    spectrum: Type.Optional(
      oneOf(
        ['jakes', 'flat', 'halfBathtub', 'ray'],
        'The Doppler spectrum. `halfBathtub` is one half of `jakes`, and a `ray` does not fade. Default: `jakes`.',
      ),
    ),
    dopplerHz: Type.Optional(
      quantity(
        -1e6,
        1e6,
        'The edge of the spectrum, whose sign gives the side of `halfBathtub`, or the shift of a `ray`, in Hz. Default: `maxDopplerHz`, and 0 for a `ray`.',
        500,
      ),
    ),
    kFactorDb: Type.Optional(
      quantity(-100, 100, 'Makes it a Rice tap: the power of a ray at 0.7 of the edge over the rest, in dB.', 10),
    ),
  },
  'One tap.',
);

const taps = Type.Array(TapSchema, {
  minItems: 1,
  maxItems: LIMITS.delayLineTaps,
  description: 'For `tdl`: a table of your own, in place of `profile`.',
  [SIZE_LIMIT]: 'keep the strongest',
});
const correlation = Type.Optional(CorrelationSchema);

const fields = { profile, taps, delaySpreadS, maxDopplerHz, correlation };
const model = Type.Literal('tdl');

type Input = InputOf<typeof fields>;
export type TdlEnvironment = { model: 'tdl' } & Input;

const TdlEnvironmentSchema = Type.Unsafe<TdlEnvironment>(
  Type.Union([
    closed({ model, profile, delaySpreadS, maxDopplerHz, correlation }, 'A standard tapped delay line.'),
    closed({ model, taps, maxDopplerHz, correlation }, 'A tapped delay line of your own.'),
  ]),
);

export type OwnTap = Static<typeof TapSchema>;

export const tdl = defineModel({
  names: ['tdl'],
  noun: 'a tapped delay line',
  fields,
  schema: TdlEnvironmentSchema,
  placed: false,
  bodies: false,
  absoluteLevels: false,
  polarized: false,
  selfLinks: false,
  components: FIRST_COMPONENTS,
  tolerates: { shadowing: false },

  resolve: (input, setting): TdlEnvironment => ({
    model: 'tdl',
    ...(input.taps ? resolveTaps(input, input.taps, setting) : resolveProfile(input, setting)),
    ...(input.correlation && { correlation: resolveCorrelation(input.correlation, setting.nodes) }),
  }),

  checkSize(environment, setting) {
    const cycles = fastestHz(environment) * latestS(setting);
    const remedy = 'rounding would spoil the phase, so keep the times nearer to 0';
    checkLimit(cycles, LIMITS.wavelengths, '/durationS', 'Doppler cycles since t = 0', remedy);
  },

  pathCounts: ({ profile, taps = [] }) => ({
    listed: profile ? TDL_PROFILES[profile].powerDb.length * TONES_PER_TAP : taps.length * (TONES_PER_TAP + 1),
  }),
  pace: (environment) => ({ dopplerHz: fastestHz(environment) }),
  outline: (environment) => environment,
});

function fastestHz({ profile, taps = [], maxDopplerHz = 0 }: TdlEnvironment): number {
  const table: TdlProfile | undefined = profile && TDL_PROFILES[profile];
  const shiftsHz = table?.family === 'v2v' ? table.dopplerHz : taps.map((tap) => Math.abs(tap.dopplerHz ?? 0));
  return Math.max(maxDopplerHz, ...shiftsHz);
}

function maxDopplerOf(input: Input, { radio: { carrierHz } }: Setting): number {
  return input.maxDopplerHz ?? ((100 / 3.6) * carrierHz) / SPEED_OF_LIGHT_MPS;
}

function resolveProfile(input: Input, setting: Setting): Input {
  const { profile } = input;
  if (!profile) throw invalid('profile', `is missing; use one of ${Object.keys(TDL_PROFILES).map(quoted).join(', ')}`);
  const { family } = TDL_PROFILES[profile];
  if (family !== 'scaled' && input.delaySpreadS !== undefined) {
    throw invalid('delaySpreadS', `${profile} has fixed delays; remove it, or use one of TDL-A to TDL-E`);
  }
  if (family === 'v2v' && input.maxDopplerHz !== undefined) {
    throw invalid('maxDopplerHz', `${profile} has fixed Doppler shifts; remove it, or use a 3GPP profile`);
  }
  return {
    profile,
    ...(family === 'scaled' && { delaySpreadS: input.delaySpreadS ?? 100e-9 }),
    ...(family !== 'v2v' && { maxDopplerHz: maxDopplerOf(input, setting) }),
  };
}

function resolveTaps(input: Input, given: OwnTap[], setting: Setting): Input {
  const clash = (['profile', 'delaySpreadS'] as const).find((key) => input[key] !== undefined);
  if (clash) throw invalid(clash, 'cannot go with taps; remove one of them');
  const taps = given.map(({ delayS, powerDb, spectrum = 'jakes', dopplerHz, kFactorDb }, index) => {
    if (spectrum === 'ray' && kFactorDb !== undefined) {
      throw invalid(`taps/${index}/kFactorDb`, 'has no meaning for a ray, which does not fade; remove one of them');
    }
    return {
      delayS: delayS + 0,
      powerDb: powerDb + 0,
      spectrum,
      ...(dopplerHz !== undefined && { dopplerHz: dopplerHz + 0 }),
      ...(kFactorDb !== undefined && { kFactorDb: kFactorDb + 0 }),
    };
  });
  return { taps, maxDopplerHz: maxDopplerOf(input, setting) + 0 };
}
