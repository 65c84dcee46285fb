import type { Static, TObject, TProperties, TSchema } from '@sinclair/typebox';
import type { Component } from '../components.js';
import type { ScenarioNode } from '../node-schema.js';
import type { Radio } from '../radio.js';
import { fieldError } from '../validate.js';

/** A resolved scenario without its environment. */
export interface Setting {
  seed: number;
  startS: number;
  durationS: number;
  radio: Radio;
  nodes: ScenarioNode[];
}

export interface ModelTraits {
  /** Nodes need a position or a track, and exist only while it lasts. */
  placed: boolean;
  /** Nodes need no position, but one with a track still exists only while that lasts. */
  followsTracks?: boolean;
  /** Nodes have a `body`, which carries their antennas. */
  bodies: boolean;
  /** |H|² is received over transmitted power, and nodes have `txPowerDbm` and `noiseFigureDb`. */
  absoluteLevels: boolean;
  /** An element's `polarization` changes the channel. */
  polarized: boolean;
  /** A node's link to itself is a radar. */
  selfLinks: boolean;
  /** Its fading depends on all of the nodes' past motion, which the steps of a live connection do not give. */
  remembers?: true;
  /** In the order of `COMPONENTS`. */
  components: readonly Component[];
}

/** The paths of one element pair. `listed` are those that cost little and may be of any component. */
export type PathCounts = Partial<Record<Component, number>> & { listed: number };

/** For estimates of work: how quickly a model's channel changes, beside what its nodes do, and what its paths are like. */
export interface Pace {
  /** The speed of its scatterers, or else the largest Doppler shift, if the nodes' motion has no part in that. */
  scattererMps?: number;
  dopplerHz?: number;
  /** The time between jumps. */
  updateS?: number;
  /** Of the `listed` paths, those that are followed singly. A model of tones has none, and leaves it out. */
  listedRays?: number;
  /** Whether vehicles and walls weigh every path. */
  factored?: boolean;
}

export type InputOf<Fields extends TProperties> = Partial<Static<TObject<Fields>>>;

/** All that differs between models before any path is traced. */
export interface ScenarioModel<Name extends string, Fields extends TProperties, Input, Resolved> extends ModelTraits {
  /** The values of `environment.model` that it serves. */
  names: readonly Name[];
  /** For messages, such as "a tapped delay line". */
  noun: string;
  /** What a user may write beside `model`. Each is optional. */
  fields: Fields;
  /** Names that start afresh even from a preset of this model. */
  dropsPreset?: readonly NoInfer<Name>[];
  /** Fields of other models that are dropped, not refused, when they have this value. */
  tolerates?: Record<string, unknown>;
  /** Fills in the defaults, with keys in a fixed order. The result resolves to itself. */
  resolve(input: Input, setting: Setting, name: NoInfer<Name>): Resolved;
  /** Refuses what is past a limit that no single field shows. */
  checkSize(environment: Resolved, setting: Setting): void;
  /** Refuses a node of a live step whose origin is this high. */
  checkHeight?(environment: Resolved, node: ScenarioNode, index: number, heightM: number): void;
  /** For limits, and for estimates of work. */
  pathCounts(environment: Resolved, setting: Setting): PathCounts;
  pace(environment: Resolved): Pace;
  /** For estimates of work: the walls that one search for a link's paths goes through, hidden ones too. */
  searchedWalls?(environment: Resolved, setting: Setting): number;
  /** Without its long lists, for the main thread. */
  outline(environment: Resolved): Resolved;
}

/** `schema` is that of the resolved environment. */
export function defineModel<const Name extends string, Fields extends TProperties, Schema extends TSchema>(
  model: ScenarioModel<Name, Fields, NoInfer<InputOf<Fields>>, NoInfer<Static<Schema>>> & { schema: Schema },
) {
  return model;
}

/** The error for a field of the environment. */
export function invalid(key: string, message: string) {
  return fieldError('invalid-scenario', `/environment/${key}`, message);
}
