/** What a channel is made of: the scatterers, the paths at an instant, and their statistics. */
import { Type } from '@sinclair/typebox';
import { resolveOptions, TIME_PARAMETER } from '../../engine/options.js';
import { FrameStatisticsSchema } from '../../engine/statistics.js';
import { PathSchema } from '../../model/paths/list.js';
import { instantCost, jsonMs, worldMs } from '../../pool/cost.js';
import { encodeStatistics, STATISTICS_BYTES } from '../../pool/frames/statistics-output.js';
import { pathsJson, scatterersJson } from '../../pool/scenarios/scenario-jobs.js';
import { scenarioOf } from '../../pool/scenarios/shared-scenario.js';
import { checkElements, checkLinkTimes } from '../../scenario/link-ends.js';
import { PhysicalScattererSchema } from '../../scenario/models/physical-schema.js';
import { ScattererSchema } from '../../scenario/schema.js';
import { pathCount } from '../../scenario/size.js';
import {
  LINK_PARAMETERS,
  problems,
  query,
  RANGE_PARAMETERS,
  ScenarioParamsSchema,
  SEED_PARAMETER,
} from '../schemas.js';
import type { App, Services } from '../services.js';
import { admitAnswer } from './admission.js';
import { requestSignal, sendBytes } from './http.js';
import { ITEM_BYTES, ITEM_NUMBERS, sendList } from './lists.js';

const common = { tags: ['channel'], params: ScenarioParamsSchema };

const scatterers = {
  operationId: 'listScatterers',
  summary: 'List the scatterers',
  ...common,
  querystring: query(SEED_PARAMETER),
  response: {
    200: Type.Object(
      { scatterers: Type.Array(Type.Union([ScattererSchema, PhysicalScattererSchema])) },
      { description: 'The whole realised world; of a physical one, what lies around the default link as it starts.' },
    ),
    ...problems(404),
  },
};

const element = (end: string) =>
  Type.Optional(
    Type.Integer({
      minimum: 0,
      description: `An element of the ${end}, counted from 0. Its position, pattern and polarisation then enter the paths.`,
      examples: [0],
    }),
  );

const paths = {
  operationId: 'listPaths',
  summary: 'List the paths at an instant',
  description: 'Between the named elements, or else isotropic antennas: H(Δf) = Σ gain · exp(−j2π Δf delayS).',
  ...common,
  querystring: query({
    ...TIME_PARAMETER,
    ...LINK_PARAMETERS,
    ...SEED_PARAMETER,
    txElement: element('transmitter'),
    rxElement: element('receiver'),
    limit: Type.Optional(Type.Integer({ minimum: 1, description: 'Lists only so many, strongest first.' })),
  }),
  response: {
    200: Type.Object(
      {
        timeS: Type.Number({ description: 'The instant, in seconds.' }),
        total: Type.Integer({ description: 'How many paths there are, whatever the `limit`.' }),
        paths: Type.Array(PathSchema),
      },
      { description: 'The paths.' },
    ),
    ...problems(404),
  },
};

const statistics = {
  operationId: 'getStatistics',
  summary: 'Get power, K-factor and spreads, frame by frame',
  ...common,
  querystring: query({ ...RANGE_PARAMETERS, ...LINK_PARAMETERS, ...SEED_PARAMETER }),
  response: {
    200: Type.Object({ statistics: Type.Array(FrameStatisticsSchema) }, { description: 'One entry a frame.' }),
    ...problems(404, 429),
  },
};

export function worldRoutes(app: App, services: Services): void {
  const { pool, scenarios } = services;

  app.get('/v1/scenarios/:id/scatterers', { schema: scatterers }, async (request, reply) => {
    const shared = await scenarios.shared(request.params.id, request.query.seed);
    const items = pathCount(scenarioOf(shared));
    const estimatedMs = worldMs(scenarioOf(shared)) + jsonMs(items * ITEM_NUMBERS);
    await sendList(reply, services, items * ITEM_BYTES, () =>
      pool.job(requestSignal(reply)).run(scatterersJson, shared, estimatedMs),
    );
  });

  app.get('/v1/scenarios/:id/paths', { schema: paths }, async (request, reply) => {
    const { seed, ...options } = request.query;
    const shared = await scenarios.shared(request.params.id, seed);
    const scenario = scenarioOf(shared);
    const { timeS = scenario.startS, limit, txElement, rxElement, ...link } = options;
    const { tx, rx, components } = resolveOptions(scenario, link);
    checkLinkTimes(scenario, { tx, rx }, timeS);
    const pair = { tx: txElement, rx: rxElement };
    checkElements(scenario, { tx, rx }, pair);
    const items = Math.min(pathCount(scenario), limit ?? Infinity);
    const estimatedMs = 2 * instantCost(scenario).loneFrameMs + jsonMs(items * ITEM_NUMBERS);
    const input = { scenario: shared, query: { timeS, tx, rx, components, limit, pair } };
    await sendList(reply, services, items * ITEM_BYTES, () =>
      pool.job(requestSignal(reply)).run(pathsJson, input, estimatedMs),
    );
  });

  app.get('/v1/scenarios/:id/statistics', { schema: statistics }, async (request, reply) => {
    const { start, count = 1, stride, seed, ...link } = request.query;
    const shared = await scenarios.shared(request.params.id, seed);
    const output = encodeStatistics(pool, shared, link, { start, count, stride }, requestSignal(reply));
    admitAnswer(reply, services, { cost: output.cost, frames: count, bytes: count * STATISTICS_BYTES });
    await sendBytes(reply, services, output);
  });
}
