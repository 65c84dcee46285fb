/** Clustered delay lines. Nodes supply their arrays and their motion, and their distance does not matter. */
import { type Static, Type } from '@sinclair/typebox';
import { CDL_PROFILES, type CdlProfileName, RAYS_PER_CLUSTER } from '../cdl-profiles.js';
import { FIRST_COMPONENTS } from '../components.js';
import { closed, oneOf } from '../fields.js';
import { quoted } from '../printable.js';
import { defineModel, invalid } from './model.js';
import { DEFAULT_UPDATE_S, scattererSpeedMps, updateS } from './moving-clusters.js';
import { checkExtent, latestS } from './places.js';
import { delaySpreadS } from './tdl.js';

const names = Object.keys(CDL_PROFILES) as CdlProfileName[];
const profile = oneOf(names, 'For `cdl`: a profile of 3GPP TR 38.901 or TR 37.885.');
const fields = { profile, delaySpreadS, scattererSpeedMps, updateS };

const CdlEnvironmentSchema = closed({ model: Type.Literal('cdl'), ...fields }, 'A standard clustered delay line.');

export type CdlEnvironment = Static<typeof CdlEnvironmentSchema>;

export const cdl = defineModel({
  names: ['cdl'],
  noun: 'a clustered delay line',
  fields,
  schema: CdlEnvironmentSchema,
  placed: false,
  followsTracks: true,
  bodies: false,
  absoluteLevels: false,
  polarized: true,
  selfLinks: false,
  components: FIRST_COMPONENTS,
  tolerates: { shadowing: false },

  resolve(input): CdlEnvironment {
    const { profile } = input;
    if (!profile) throw invalid('profile', `is missing; use one of ${names.map(quoted).join(', ')}`);
    const { scaled } = CDL_PROFILES[profile];
    if (!scaled && input.delaySpreadS !== undefined) {
      throw invalid('delaySpreadS', `${profile} has fixed delays; remove it, or use one of CDL-A to CDL-E`);
    }
    return {
      model: 'cdl',
      profile,
      ...(scaled && { delaySpreadS: (input.delaySpreadS ?? 100e-9) + 0 }),
      scattererSpeedMps: (input.scattererSpeedMps ?? 0) + 0,
      updateS: input.updateS ?? DEFAULT_UPDATE_S,
    };
  },

  checkSize: ({ scattererSpeedMps }, setting) =>
    checkExtent(scattererSpeedMps * latestS(setting), setting, '/environment/scattererSpeedMps'),
  pathCounts: ({ profile }) => ({ listed: CDL_PROFILES[profile].rows.length * RAYS_PER_CLUSTER }),
  pace: ({ scattererSpeedMps, updateS }) => ({ scattererMps: scattererSpeedMps, updateS }),
  outline: (environment) => environment,
});
