/** Each kind of request as a worker runs it, in steps, with the estimate that the server makes of it. */
import { resolveJointFilterOptions } from '../../src/engine/apply/options.js';
import { resolveJoint } from '../../src/engine/joint-options.js';
import { checkPlaced, resolveInstants } from '../../src/engine/network/options.js';
import type { World } from '../../src/model/world.js';
import { type FrameCost, frameCost, linksCost, pairingMs, shapeMs } from '../../src/pool/cost.js';
import type { Outline } from '../../src/pool/scenarios/shared-scenario.js';
import { samplesInWindow, signalCost } from '../../src/pool/signals/signal-cost.js';
import {
  choosePairs,
  createEngine,
  floatsPerFrame,
  frameCount,
  JointFilter,
  LinkFormat,
  measurePairs,
} from '../product.js';
import type { Kind, Request } from './requests.js';

/** A step is a frame, a window of a signal, or the links of an instant. */
export interface Steps {
  count: number;
  take(step: number): void;
  /** Of a step. The lone one includes the task that opens the request. */
  cost: FrameCost;
}

type Open = (request: Request, world: World, outline: Outline) => Steps;

const frames: Open = ({ options, stride, place }, world, outline) => {
  const engine = createEngine(world, options);
  const out = new Float32Array(floatsPerFrame(engine.shape));
  const start = Math.floor(place * frameCount(outline));
  const { frameMs, loneFrameMs } = frameCost(outline, resolveJoint(outline, options), engine.shape, stride);
  return {
    count: Math.ceil((frameCount(outline) - start) / stride),
    take: (step) => engine.render({ start: start + step * stride, count: 1, stride: 1 }, out),
    cost: { frameMs, loneFrameMs: shapeMs(outline, engine.shape.domain) + loneFrameMs },
  };
};

const apply: Open = ({ options: given, place }, world, outline) => {
  const options = resolveJointFilterOptions(outline, given as Parameters<typeof resolveJointFilterOptions>[1]);
  const filter = new JointFilter(world, options);
  const { fromS, toS, sampleRateHz, tx } = filter.layout;
  const cost = signalCost(outline, options, filter.links.flat());
  const samples = samplesInWindow(cost, filter.layout);
  const input = new Float32Array(2 * tx * samples).fill(Math.SQRT1_2);
  const timeS = fromS + place * (toS - fromS);
  const frameMs = samples * cost.sampleMs;
  return {
    count: Math.floor(((toS - timeS) * sampleRateHz) / samples),
    take: (step) =>
      filter.applyWindow({ firstSample: step * samples, samples, input, inputStart: step * samples }, { timeS }),
    cost: { frameMs, loneFrameMs: shapeMs(outline, 'taps', options.components) + cost.firstMs + frameMs },
  };
};

const links: Open = ({ choice, place }, world, outline) => {
  checkPlaced(outline);
  const { timeS, stepS } = resolveInstants(outline, { timeS: outline.startS + place * outline.durationS });
  const pairsAt = (atS: number) => choosePairs(world.scenario.nodes, atS, choice);
  const first = pairsAt(timeS);
  const census = { mostLinks: first.links, mostNodes: first.present, shared: world.survey !== undefined };
  const format = new LinkFormat(world.scenario, choice);
  const fading = choice.fading ?? false;
  const { frameMs, loneFrameMs } = linksCost(outline, census, fading);
  return {
    count: Math.floor(((1 - place) * outline.durationS) / stepS),
    take(step) {
      const atS = timeS + step * stepS;
      const pairs = pairsAt(atS);
      format.encode(atS, pairs, measurePairs(world, atS, pairs, fading), step > 0);
    },
    cost: { frameMs, loneFrameMs: pairingMs(outline, 1) + loneFrameMs },
  };
};

export const OPEN: Record<Kind, Open> = { frames, sparse: frames, apply, links };
