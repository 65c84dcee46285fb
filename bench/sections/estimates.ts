import { figure, milliseconds, table, times } from '../markdown.js';
import { type Request, randomRequest } from '../search/requests.js';
import { estimate, measure, shapeOf, type Work } from '../search/work.js';
import type { Section } from '../section.js';
import { quantile } from '../timing.js';

const STAGES = { post: 'posting', first: 'the first frame', run: 'the run' } as const;
const stages = Object.keys(STAGES) as (keyof Work)[];
/** Requests whose first frame is estimated at more are left out, to keep the search short. */
const LONGEST_FIRST_MS = 500;
/** A request that takes this many times its estimate is measured again, as its code may have been new to the compiler. */
const SUSPECT = 3;
const MOST_TRIES = 4;
const LISTED = 5;

interface Finding {
  request: Request;
  /** Work over estimate. */
  ratios: Work;
  worst: number;
  runMs: number;
  frames: number;
}

function examine(request: Request): Finding | 'refused' | 'long' {
  const shape = shapeOf(request);
  if (!shape) return 'refused';
  if (estimate(request, shape, 1).first > LONGEST_FIRST_MS) return 'long';
  const ratios = { post: Infinity, first: Infinity, run: Infinity };
  for (let tries = 1; ; tries++) {
    const work = measure(request);
    const estimated = estimate(request, shape, work.frames);
    for (const stage of stages) ratios[stage] = Math.min(ratios[stage], work[stage] / estimated[stage]);
    const worst = Math.max(...Object.values(ratios));
    if (worst < SUSPECT || tries === MOST_TRIES)
      return { request, ratios, worst, runMs: work.run, frames: work.frames };
  }
}

export const estimates: Section = async (run) => {
  const seed = Number(process.env.PROLATE_BENCH_SEED ?? 1);
  const count = Number(process.env.PROLATE_BENCH_REQUESTS ?? (run.quick ? 12 : 120));
  const outcomes = Array.from({ length: count }, (_, index) => examine(randomRequest(seed, index)));
  const found = outcomes.filter((outcome) => typeof outcome === 'object').sort((a, b) => b.worst - a.worst);
  const counted = (kind: string) => outcomes.filter((outcome) => outcome === kind).length;
  const spread = stages.map((stage) => {
    const ratios = found.map((finding) => finding.ratios[stage]);
    return [STAGES[stage], ...[0, 0.5, 0.9, 1].map((share) => times(quantile(ratios, share)))];
  });
  const worst = found
    .slice(0, LISTED)
    .map(({ request, ratios, runMs, frames }) => [
      request.words.map((words) => `\`${words}\``).join(', '),
      ...stages.map((stage) => times(ratios[stage])),
      `${figure(frames)} in ${milliseconds(runMs / 1000)}`,
    ]);
  const name = 'work of the worst random request over its estimate';
  return {
    title: 'Estimates of work',
    blocks: [
      `The time of one thread over the server's estimate, for ${found.length} random requests of seed ${seed}. ` +
        `Another ${counted('refused')} were refused, and ${counted('long')} were too long to try.`,
      table(['stage', 'least', 'median', '9 in 10', 'most'], spread),
      table(['the worst', ...Object.values(STAGES), 'frames'], worst),
    ],
    goals: [{ name, value: found[0].worst, format: times, bound: 'at most', reach: 10, aim: 5 }],
  };
};
