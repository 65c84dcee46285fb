/** What each control does to the scenario as the user wrote it. */
import type { Preset, ScenarioInput, TrackImport } from '../../client/index.js';
import { DEFAULT_MODEL } from '../../scenario/models/index.js';
import { isProfile, type RadioName } from './choices.js';
import type { Scene } from './scene.js';

/** A tapped delay line has no drive to set its length. This is some hundred fades at highway speed. */
const PROFILE_DURATION_S = 1;

/** Starts afresh from a preset or a standard profile. Only the seed stays. */
export function startingFrom({ seed }: ScenarioInput, name: string): ScenarioInput {
  if (!isProfile(name)) return { preset: name, seed } as ScenarioInput;
  return { seed, durationS: PROFILE_DURATION_S, environment: { model: 'tdl', profile: name } };
}

/** Replaces the grid, and keeps what is not part of it. */
export function withRadio(input: ScenarioInput, preset: RadioName): ScenarioInput {
  const { carrierHz, delayReference } = input.radio ?? {};
  return { ...input, radio: { preset, carrierHz, delayReference } };
}

export function presetOf({ preset }: ScenarioInput, presets: Preset[]): ScenarioInput {
  return presets.find(({ name }) => name === preset)?.scenario ?? {};
}

/** The nodes without their defaults, which follow the model and the carrier. */
export function writtenNodes(input: ScenarioInput, presets: Preset[]) {
  return input.nodes ?? presetOf(input, presets).nodes ?? [];
}

/** Over the ground, by whole centimetres. */
const shiftBy = (byM: number[]) => (pointM: number[]) =>
  pointM.map((partM, axis) => (axis < 2 ? Number((partM + Number(byM[axis].toFixed(2))).toPrecision(15)) : partM));

export function withScattererMoved(
  input: ScenarioInput,
  presets: Preset[],
  index: number,
  byM: number[],
): ScenarioInput {
  const listed = input.environment?.scatterers ?? presetOf(input, presets).environment?.scatterers ?? [];
  const scatterers = listed.map((one, k) => (k === index ? { ...one, positionM: shiftBy(byM)(one.positionM) } : one));
  return { ...input, environment: { ...input.environment, scatterers } };
}

/** Shifts a node's whole drive. */
export function withNodeMoved(input: ScenarioInput, presets: Preset[], id: string, byM: number[]): ScenarioInput {
  const shifted = shiftBy(byM);
  const nodes = writtenNodes(input, presets).map((node) => {
    const { track, positionM = [0, 0] } = node;
    if (node.id !== id) return node;
    return track
      ? { ...node, track: { ...track, positionM: track.positionM.map(shifted) } }
      : { ...node, positionM: shifted(positionM) };
  });
  return { ...input, nodes };
}

/** Puts imported tracks in place of the nodes. The seed, the grid and the kind of place carry over. */
export function withTracks({ seed, radio }: ScenarioInput, tracks: TrackImport, scene?: Scene): ScenarioInput {
  const { nodes, startS, durationS } = tracks;
  const place = scene?.model.placed ? scene.record.scenario.environment : { model: DEFAULT_MODEL };
  const environment = Object.fromEntries(Object.entries(place).filter(([, value]) => typeof value === 'string'));
  return { seed, startS, durationS, radio, environment, nodes };
}

/**
 * Sets the speed of a node in straight motion, and keeps its direction. One at rest sets off as it does in the preset,
 * or else along its heading.
 */
export function withSpeed({ settings }: Scene, presets: Preset[], id: string, speedMps: number): ScenarioInput {
  const { input } = settings;
  const presetNodes = presetOf(input, presets).nodes ?? [];
  const nodes = writtenNodes(input, presets).map((node) => {
    if (node.id !== id) return node;
    const headingRad = ((node.headingDeg ?? 0) * Math.PI) / 180;
    const velocities = [node.velocityMps, presetNodes.find((other) => other.id === id)?.velocityMps];
    const along = velocities.find((velocity) => velocity?.some(Boolean)) ?? [
      Math.cos(headingRad),
      Math.sin(headingRad),
    ];
    return { ...node, velocityMps: along.map((part) => (part / Math.hypot(...along)) * speedMps) };
  });
  return { ...input, nodes };
}
