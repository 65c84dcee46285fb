/** The steps of one live connection. It remembers the last good one, and nothing else. */
import { checkChoice, checkPlaced, type LinkChoice } from '../../engine/network/options.js';
import { nodesAt, type Snapshot, takeSnapshot } from '../../engine/network/poses.js';
import { framesBetween } from '../../engine/network/staging.js';
import type { LiveFrames, Step } from '../../engine/network/step.js';
import { resolveOptions } from '../../engine/options.js';
import { floatsPerFrame } from '../../engine/shape.js';
import { InputError, type Warning } from '../../scenario/errors.js';
import { checkLimit, LIMITS } from '../../scenario/limits.js';
import { checkScenarioTimes } from '../../scenario/link-ends.js';
import { modelOf } from '../../scenario/models/index.js';
import { nodePace } from '../../scenario/pace.js';
import { quoted } from '../../scenario/printable.js';
import { fieldError, suggest } from '../../scenario/validate.js';
import { directInstantMs, frameCost, instantCost, seconds } from '../cost.js';
import type { Job, Pool } from '../pool.js';
import { type Outline, type SharedScenario, scenarioOf } from '../scenarios/shared-scenario.js';
import { workerTask } from '../threads/task.js';
import { LinkSource } from './link-output.js';
import type * as tasks from './step-task.js';

const describeInterval = workerTask<typeof tasks.describeInterval>('step-task', 'describeInterval');
const renderInterval = workerTask<typeof tasks.renderInterval>('step-task', 'renderInterval');

/** Fitting the curve of one node. */
const NODE_MS = 0.03;

export interface StepAnswer {
  links?: { bytes: Uint8Array; isJson: boolean };
  /** One message for each link that was asked for. */
  frames: Uint8Array[];
  frameCount: number;
  warnings: Warning[];
  heldHeadingsDeg: Record<string, number>;
}

/** A part of a step that has passed its checks. */
interface Planned<Result> {
  workMs: number;
  bytes: number;
  compute(): Promise<Result>;
}

export class LiveSession {
  readonly #outline: Outline;
  #last: Snapshot | undefined;

  /** `stepS` is the most estimated work of one step, in core-seconds. */
  constructor(
    private readonly pool: Pool,
    private readonly scenario: SharedScenario,
    private readonly stepS: number,
  ) {
    this.#outline = scenarioOf(scenario);
    checkPlaced(this.#outline);
  }

  get lastTimeS(): number | undefined {
    return this.#last?.timeS;
  }

  /** Hands the whole answer to `deliver`. If it throws an `InputError` instead, nothing has changed. */
  async step(step: Step, signal: AbortSignal, deliver: (answer: StepAnswer) => Promise<void>): Promise<void> {
    const { timeS } = step;
    checkScenarioTimes(this.#outline, timeS);
    checkForgetful(this.#outline, step);
    const { snapshot, ...notes } = takeSnapshot(this.#outline, timeS, step.nodes, this.#last);
    const nodes = nodesAt(this.#outline, snapshot);
    const outline = { ...this.#outline, nodes, nodePaces: nodes.map(nodePace) };
    const job = this.pool.job(signal);
    const frames = await this.#planFrames(job, outline, snapshot, step.frames ?? []);
    const choice = step.links === true ? {} : step.links;
    const links = choice ? await within('/links', () => this.#planLinks(job, outline, snapshot, choice)) : undefined;
    this.#checkWork(frames.workMs + (links?.workMs ?? 0));

    const { release } = this.pool.memory.reserve(frames.bytes + (links?.bytes ?? 0), false);
    try {
      const [framed, listed] = await Promise.all([frames.compute(), links?.compute()]);
      this.#last = snapshot;
      await deliver({ ...framed, links: listed, ...notes });
    } finally {
      release();
    }
  }

  #checkWork(workMs: number): void {
    if (workMs <= 1000 * this.stepS) return;
    const message = `The step would take about ${seconds(workMs)} s, past the limit of ${this.stepS} s. Ask for fewer links or frames, or raise PROLATE_MAX_FRAME_WORK_S.`;
    throw new InputError('limit-exceeded', message);
  }

  async #planLinks(job: Job, outline: Outline, snapshot: Snapshot, choice: LinkChoice) {
    checkChoice(outline, choice, 'the step');
    const instants = { timeS: snapshot.timeS, count: 1, stepS: 1 };
    const source = await LinkSource.open(this.pool, job, outline, {
      scenario: this.scenario,
      snapshot,
      choice,
      instants,
    });
    const { format, census } = source;
    return {
      workMs: source.cost.loneFrameMs,
      bytes: source.instantBytes,
      async compute() {
        const { bytes } = await source.render(job, 0, 1);
        const whole = [format.prefix(census.links, { type: 'links' }), bytes, format.suffix];
        return { bytes: Buffer.concat(whole), isJson: format.isJson };
      },
    } satisfies Planned<StepAnswer['links']>;
  }

  async #planFrames(
    job: Job,
    outline: Outline,
    after: Snapshot,
    wanted: LiveFrames[],
  ): Promise<Planned<Pick<StepAnswer, 'frames' | 'frameCount'>>> {
    if (wanted.length === 0) return { workMs: 0, bytes: 0, compute: async () => ({ frames: [], frameCount: 0 }) };
    const { scenario, stepS } = this;
    const before = this.#last ?? { timeS: after.timeS, poses: [] };
    const continues = new Map(after.poses.map((pose) => [pose.id, pose.continues]));
    const asked = await Promise.all(
      wanted.map(async ({ stride = 1, ...given }, index) => {
        const options = await within(`/frames/${index}`, () => {
          for (const end of ['tx', 'rx'] as const) checkPresent(given[end], continues, `/${end}`);
          if (continues.size === 1 && !modelOf(outline.environment).selfLinks) {
            throw fieldError('invalid-parameter', '/rx', `${quoted(given.rx)} is also tx; name two different nodes`);
          }
          return resolveOptions(outline, given);
        });
        const fromS = continues.get(given.tx) && continues.get(given.rx) ? before.timeS : after.timeS;
        return { options, range: framesBetween(outline, fromS, after.timeS, stride) };
      }),
    );

    // A shape depends on the link's two ends alone.
    const ends = new Set(wanted.flatMap(({ tx, rx }) => [tx, rx]));
    const only = ({ timeS, poses }: Snapshot) => ({ timeS, poses: poses.filter(({ id }) => ends.has(id)) });
    const described = {
      scenario,
      before: only(before),
      after: only(after),
      links: asked.map(({ options }) => options),
    };
    const instant = instantCost(outline);
    const shapes = await job.run(describeInterval, described, instant.loneFrameMs);

    const links = asked.map(({ options, range }, index) => {
      const shape = shapes[index];
      const { frameMs, loneFrameMs } = frameCost(outline, options, shape, range.stride);
      const work = {
        of: 'frames' as const,
        instantMs: directInstantMs(outline, options.components, shape),
        instants: 0,
        stepS,
      };
      const workMs = range.count && loneFrameMs + range.count * frameMs;
      return { options, shape, range, work, workMs, bytes: 4 * floatsPerFrame(shape) * range.count };
    });
    const total = (some: typeof links, key: 'workMs' | 'bytes') => some.reduce((sum, link) => sum + link[key], 0);
    const remedy = 'take shorter steps, give a stride, or ask for fewer links';
    checkLimit(total(links, 'bytes'), LIMITS.bytesAtOnce, '/frames', 'bytes of frames in one step', remedy);
    const parts = Math.min(this.pool.workers, links.length);
    const edge = (part: number) => Math.floor((links.length * part) / parts);
    const render = (part: number) => {
      const some = links.slice(edge(part), edge(part + 1));
      const estimatedMs = total(some, 'workMs') + NODE_MS * after.poses.length;
      return job.run(renderInterval, { scenario, before, after, links: some }, estimatedMs);
    };
    return {
      workMs: total(links, 'workMs'),
      bytes: total(links, 'bytes'),
      compute: async () => ({
        frames: (await Promise.all(Array.from({ length: parts }, (_, part) => render(part)))).flat(),
        frameCount: links.reduce((sum, { range }) => sum + range.count, 0),
      }),
    };
  }
}

function checkForgetful({ environment }: Outline, { links, frames = [] }: Step): void {
  const { remembers, noun } = modelOf(environment);
  if (!remembers || (frames.length === 0 && !(typeof links === 'object' && links.fading))) return;
  const message = `the fading of ${noun} depends on all earlier motion, which two steps do not give; ask for links without fading, or store the tracks in a scenario`;
  throw fieldError('invalid-parameter', frames.length > 0 ? '/frames' : '/links/fading', message);
}

function checkPresent(id: string, nodes: Map<string, unknown>, pointer: string): void {
  if (nodes.has(id)) return;
  throw fieldError('unknown-node', pointer, `the step has no node ${quoted(id)}; ${suggest(id, [...nodes.keys()])}`);
}

/** Runs checks that name fields as a query would, and moves their pointers to where those stand in the step. */
async function within<Result>(pointer: string, check: () => Result): Promise<Awaited<Result>> {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof InputError) || error.errors.length === 0) throw error;
    throw fieldError(error.code, pointer + error.errors[0].pointer, error.errors[0].message);
  }
}
