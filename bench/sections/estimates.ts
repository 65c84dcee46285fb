import { figure, milliseconds, table, times } from '../markdown.js';
import { KINDS, type Request, randomRequest } from '../search/requests.js';
import { accept, estimate, measure, type Work } from '../search/work.js';
import type { Section } from '../section.js';
import { quantile } from '../timing.js';

const STAGES = { post: 'posting', first: 'the first step', run: 'the run' } as const;
const stages = Object.keys(STAGES) as (keyof Work)[];
/** Requests whose first step is estimated at more are left out, to keep the search short. */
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
  steps: number;
}

function examine(request: Request): Finding | 'refused' | 'long' {
  const accepted = accept(request);
  if (!accepted) return 'refused';
  if (estimate(accepted, 1).first > LONGEST_FIRST_MS) return 'long';
  const ratios = { post: Infinity, first: Infinity, run: Infinity };
  for (let tries = 1; ; tries++) {
    const work = measure(request, accepted);
    const estimated = estimate(accepted, work.steps);
    for (const stage of stages) ratios[stage] = Math.min(ratios[stage], work[stage] / estimated[stage]);
    const worst = Math.max(...Object.values(ratios));
    if (worst < SUSPECT || tries === MOST_TRIES) return { request, ratios, worst, runMs: work.run, steps: work.steps };
  }
}

export const estimates: Section = async (run) => {
  const seed = Number(process.env.PROLATE_BENCH_SEED ?? 1);
  const count = Number(process.env.PROLATE_BENCH_REQUESTS ?? (run.quick ? 4 : 30));
  const outcomes = KINDS.flatMap((kind) =>
    Array.from({ length: count }, (_, index) => examine(randomRequest(seed, kind, index))),
  );
  const found = outcomes.filter((outcome) => typeof outcome === 'object').sort((a, b) => b.worst - a.worst);
  const counted = (kind: string) => outcomes.filter((outcome) => outcome === kind).length;
  const spread = KINDS.flatMap((kind) => {
    const own = found.filter(({ request }) => request.kind === kind);
    return (own.length > 0 ? stages : []).map((stage) => {
      const ratios = own.map((finding) => finding.ratios[stage]);
      return [
        `${own.length} for ${kind}`,
        STAGES[stage],
        ...[0, 0.5, 0.9, 1].map((share) => times(quantile(ratios, share))),
      ];
    });
  });
  const worst = found
    .slice(0, LISTED)
    .map(({ request, ratios, runMs, steps }) => [
      [request.kind, ...request.words].map((words) => `\`${words}\``).join(', '),
      ...stages.map((stage) => times(ratios[stage])),
      `${figure(steps)} in ${milliseconds(runMs / 1000)}`,
    ]);
  const name = 'work of the worst random request over its estimate';
  return {
    title: 'Estimates of work',
    blocks: [
      `The time of one thread over the server's estimate, for ${found.length} random requests of seed ${seed}. ` +
        `Another ${counted('refused')} were refused, and ${counted('long')} were too long to try. ` +
        'A step is a frame, a window of a signal, or the links of an instant.',
      table(['requests', 'stage', 'least', 'median', '9 in 10', 'most'], spread),
      table(['the worst', ...Object.values(STAGES), 'steps'], worst),
    ],
    goals: [{ name, value: found[0].worst, format: times, bound: 'at most', reach: 10, aim: 5 }],
  };
};
