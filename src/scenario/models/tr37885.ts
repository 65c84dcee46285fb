/** The vehicle-to-vehicle drop of 3GPP TR 37.885, clause 6.2. */
import { type Static, Type } from '@sinclair/typebox';
import { RAYS_PER_CLUSTER } from '../cdl-profiles.js';
import { FIRST_COMPONENTS } from '../components.js';
import { closed, oneOf, quantity } from '../fields.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { ScenarioNode } from '../node-schema.js';
import { chordSpeedMps } from '../resolve-nodes.js';
import { fieldError } from '../validate.js';
import { defineModel, invalid } from './model.js';
import { DEFAULT_UPDATE_S, scattererSpeedMps, updateS } from './moving-clusters.js';
import { checkExtent, latestS } from './places.js';

const BAND_HZ = { from: 0.5e9, to: 100e9 };
const MOST_CLUSTERS = 19;

const fields = {
  setting: oneOf(['highway', 'urban'], 'For `tr37885`: the standard’s scenario. Default: `highway`.'),
  state: Type.Optional(
    oneOf(
      ['los', 'nlosv', 'nlos'],
      'For `tr37885`: the state of every link: clear, behind a vehicle, or behind a building. Default: drawn.',
    ),
  ),
  shadowing: Type.Boolean({ description: 'For `tr37885`: whether the level has shadow fading. Default: true.' }),
  truckShare: quantity(0, 1, 'For `tr37885`: the share of trucks among the vehicles that block. Default: 0.', 0.2),
  streetWidthM: Type.Optional(
    quantity(
      0,
      1e4,
      'For `tr37885` in town: two nodes share a street if one lies within this many metres of the line along the other’s heading. Default: 20.',
      20,
    ),
  ),
  scattererSpeedMps,
  updateS,
};

const DropEnvironmentSchema = closed({ model: Type.Literal('tr37885'), ...fields }, 'A drop of 3GPP TR 37.885.');

export type DropEnvironment = Static<typeof DropEnvironmentSchema>;

export const tr37885 = defineModel({
  names: ['tr37885'],
  noun: 'a drop of TR 37.885',
  fields,
  schema: DropEnvironmentSchema,
  placed: true,
  remembers: true,
  bodies: true,
  absoluteLevels: true,
  polarized: true,
  selfLinks: false,
  components: FIRST_COMPONENTS,

  resolve(input, { radio: { carrierHz }, nodes }): DropEnvironment {
    if (carrierHz < BAND_HZ.from || carrierHz > BAND_HZ.to) {
      const message = `${carrierHz} Hz is outside the range of 3GPP's models; give 0.5e9 to 100e9, or use another model`;
      throw fieldError('invalid-scenario', '/radio/carrierHz', message);
    }
    const { setting = 'highway', state } = input;
    const remedy = 'set "setting" to "urban", or remove it';
    if (setting === 'highway' && state === 'nlos') throw invalid('state', `the highway has no buildings; ${remedy}`);
    if (setting === 'highway' && input.streetWidthM !== undefined) {
      throw invalid('streetWidthM', `the highway has no streets; ${remedy}`);
    }
    return {
      model: 'tr37885',
      setting,
      ...(state && { state }),
      shadowing: input.shadowing ?? true,
      truckShare: (input.truckShare ?? 0) + 0,
      ...(setting === 'urban' && { streetWidthM: (input.streetWidthM ?? 20) + 0 }),
      scattererSpeedMps: (input.scattererSpeedMps ?? fastestMps(nodes)) + 0,
      updateS: input.updateS ?? DEFAULT_UPDATE_S,
    };
  },

  checkSize({ updateS, scattererSpeedMps }, setting) {
    const remedy = 'raise it, or shorten durationS';
    checkLimit(setting.durationS / updateS, LIMITS.updates, '/environment/updateS', 'updates', remedy);
    checkExtent(scattererSpeedMps * latestS(setting), setting, '/environment/scattererSpeedMps');
  },

  pathCounts: () => ({ listed: MOST_CLUSTERS * RAYS_PER_CLUSTER + 1 }),
  pace: ({ scattererSpeedMps, updateS }) => ({ scattererMps: scattererSpeedMps, updateS }),
  outline: (environment) => environment,
});

/** Rounded to 1 mm/s, so that the scenario's id does not rest on the last bit of a root. */
function fastestMps(nodes: ScenarioNode[]): number {
  let mostMps = 0;
  for (const node of nodes) {
    if (!('track' in node)) mostMps = Math.max(mostMps, Math.hypot(...node.velocityMps));
    else
      for (let i = 1; i < node.track.timeS.length; i++) mostMps = Math.max(mostMps, chordSpeedMps(node.track, i - 1));
  }
  return Math.min(LIMITS.speedMps, Math.round(1000 * mostMps) / 1000);
}
