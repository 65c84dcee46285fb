/**
 * Estimates of work in milliseconds of one core, mostly good to a factor of three. They decide which threads run a
 * task and what is refused as too much, so they depend on the request alone, and every replica decides alike.
 */
import type { ResolvedJoint } from '../engine/joint-options.js';
import type { Component } from '../engine/options.js';
import { type FrameShape, floatsPerFrame } from '../engine/shape.js';
import { WINDOW_S } from '../model/scene/windows.js';
import { COMPONENTS } from '../scenario/components.js';
import { bandwidthHz, SPEED_OF_LIGHT_MPS } from '../scenario/radio.js';
import { fitCost } from './fit-cost.js';
import type { Outline } from './scenarios/shared-scenario.js';

export interface FrameCost {
  /** One frame of a long run. */
  frameMs: number;
  /** One frame on a worker that has nothing cached. No task can be cut shorter. */
  loneFrameMs: number;
}

const NS = 1e-6;
/** However small the frame. */
const FRAME_NS = 1500;
/** A path that is followed singly costs as much as this many diffuse ones. */
const DISCRETE_WEIGHT = 10;
/** For each wall that a search goes through. */
const WALL_MS = 0.02;
/** The search for late paths on a measured road, which traces about as many however small the world. */
const SCAN_MS = 8;
/** With more samples of delay in reach, a survey leaves fading to the links' own paths, which cost no more. */
const SURVEY = { openingNs: 200_000, mostSamples: 50_000 };

/** Parsing a scenario, building its world, and the first search among its walls. */
export function worldMs(scenario: Outline): number {
  return (weightedPaths(scenario) * 400 + scenario.jsonBytes * 25) * NS + scenario.searchedWalls * WALL_MS;
}

/** Building a world and finding its warnings. */
export function checkMs(scenario: Outline): number {
  return Math.max(2 * worldMs(scenario), scanMs(scenario));
}

/** Finding the shape of one link's frames. That of taps needs the latest path. */
export function shapeMs(scenario: Outline, domain: FrameShape['domain'], components?: Component[]): number {
  return Math.max(instantCost(scenario, components).loneFrameMs, domain === 'taps' ? scanMs(scenario) : 0);
}

function scanMs({ environment }: Outline): number {
  return 'diffuse' in environment ? SCAN_MS : 0;
}

/** A frame's share of the searches among the walls, of which each serves one window. */
function searchMs({ searchedWalls, radio }: Outline, stride = 1): number {
  return searchedWalls * WALL_MS * Math.min(1, (stride * radio.framePeriodS) / WINDOW_S);
}

/** The paths at one instant. */
export function instantCost(scenario: Outline, components?: Component[]): FrameCost {
  const frameMs = (2000 + weightedPaths(scenario, components) * 100) * NS + searchMs(scenario);
  return { frameMs, loneFrameMs: frameMs + worldMs(scenario) };
}

export function frameCost(scenario: Outline, options: ResolvedJoint, shape: FrameShape, stride: number): FrameCost {
  const outputMs = (FRAME_NS + floatsPerFrame(shape)) * NS;
  const { frameMs, loneFrameMs } = engineCost(scenario, options, shape, stride);
  return {
    frameMs: outputMs + frameMs + searchMs(scenario, stride),
    loneFrameMs: outputMs + loneFrameMs + worldMs(scenario),
  };
}

function engineCost(scenario: Outline, options: ResolvedJoint, shape: FrameShape, stride: number): FrameCost {
  if (options.engine === 'dpss' || options.engine === 'sparse') return fitCost(scenario, options, shape, stride);
  const pathNs = scenario.pace.factored ? 400 : 100;
  const paths = weightedPaths(scenario, options.components) * shape.rx * shape.tx;
  const frameMs =
    paths * (options.engine === 'dpss-frame' ? (pathNs + shape.bins) * NS : shape.symbols * termMs(shape.bins));
  return { frameMs, loneFrameMs: frameMs };
}

/**
 * The direct sum at one instant. It ends requests that are under way, so it errs low: every path counts as a plain one.
 */
export function directInstantMs(
  scenario: Outline,
  components: readonly Component[] | undefined,
  { rx, tx, bins }: Pick<FrameShape, 'rx' | 'tx' | 'bins'>,
): number {
  return weightedPaths(scenario, components, 1) * rx * tx * termMs(bins);
}

/** One path of one element pair, added to every bin. */
function termMs(bins: number): number {
  return (50 + 3 * bins) * NS;
}

/** An estimate as it is told to the user. */
export function seconds(ms: number): number {
  return Number((ms / 1000).toPrecision(2));
}

/** Finding the pairs of nodes at so many instants. */
export function pairingMs(scenario: Outline, instants: number): number {
  const nodes = scenario.nodes.length;
  return worldMs(scenario) + instants * (5000 + nodes * (1000 + 20 * Math.min(nodes, 500))) * NS;
}

interface Census {
  mostLinks: number;
  mostNodes: number;
  shared: boolean;
}

/** The links of one instant. A world that has `shared` work weighs the paths once for each node, and not for each link. */
export function linksCost(scenario: Outline, census: Census, fading: boolean): FrameCost {
  const { mostLinks, mostNodes, shared } = census;
  const fadingNs = fading ? 3 * weightedPaths(scenario) * scenario.radio.subcarriers : 0;
  const linksMs = shared
    ? surveyMs(scenario, census, fading)
    : mostLinks * (2 * instantCost(scenario).frameMs + fadingNs * NS);
  const frameMs = (20_000 + 5000 * mostNodes) * NS + linksMs;
  return { frameMs, loneFrameMs: frameMs + worldMs(scenario) };
}

function surveyMs({ pathCounts, radio, environment }: Outline, census: Census, fading: boolean): number {
  const { mostLinks, mostNodes } = census;
  const { diffuse = 0, wall = 0, mobile = 0, static: signs = 0, listed } = pathCounts;
  const reflectors = signs + mobile + listed;
  // The band's power comes from a grid of delays, of which each subcarrier reads every point.
  const reachM = 'reachM' in environment ? environment.reachM : 0;
  const samples = Math.min(SURVEY.mostSamples, (reachM * bandwidthHz(radio)) / SPEED_OF_LIGHT_MPS);
  const fadingNs = fading ? 2 * diffuse + 20 * reflectors + samples * (20 + 1.8 * radio.subcarriers) : 0;
  const nodeNs = 80 * diffuse + 900 * reflectors + 40_000 * wall;
  const linkNs = 1000 + diffuse + 55 * reflectors + 500 * wall + fadingNs;
  return (SURVEY.openingNs + Math.min(mostNodes, 2 * mostLinks) * nodeNs + mostLinks * linkNs) * NS;
}

/** Writing numbers as text. */
export function jsonMs(numbers: number): number {
  return numbers * 400 * NS;
}

/** Parsing and checking a file. */
export function parseMs(bytes: number): number {
  return bytes * 50 * NS;
}

function weightedPaths(
  { pathCounts }: Outline,
  components: readonly Component[] = COMPONENTS,
  discreteWeight = DISCRETE_WEIGHT,
): number {
  // The line of sight is followed even when it is left out: delays count from it.
  const kinds = COMPONENTS.filter((kind) => kind === 'los' || components.includes(kind));
  const weighted = (kind: Component) => (pathCounts[kind] ?? 0) * (kind === 'diffuse' ? 1 : discreteWeight);
  return kinds.reduce((sum, kind) => sum + weighted(kind), pathCounts.listed);
}
