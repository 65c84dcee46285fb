/** What a map of a scenario shows: its roads, its traffic, and one node's coverage. */
import { Type } from '@sinclair/typebox';
import type { FastifyReply } from 'fastify';
import { CoverageSchema } from '../../engine/network/coverage.js';
import { LaidRoadSchema, TrafficBodySchema } from '../../model/scene/layout.js';
import * as lists from '../../pool/scenarios/place-lists.js';
import { scenarioOf } from '../../pool/scenarios/shared-scenario.js';
import { pathCounts } from '../../scenario/size.js';
import { problems, query, ScenarioParamsSchema, SEED_PARAMETER } from '../schemas.js';
import type { App, Services } from '../services.js';
import { requestSignal } from './http.js';
import { ITEM_BYTES, sendList } from './lists.js';

const NUMBER_BYTES = 24;

const common = { tags: ['channel'], params: ScenarioParamsSchema };

const roads = {
  operationId: 'listRoads',
  summary: 'List the roads',
  ...common,
  querystring: query({}),
  response: {
    200: Type.Object({ roads: Type.Array(LaidRoadSchema) }, { description: 'Empty for a model that lays out none.' }),
    ...problems(404),
  },
};

const traffic = {
  operationId: 'listTraffic',
  summary: 'List the traffic around a link at an instant',
  ...common,
  querystring: query({ ...lists.TrafficQuerySchema.properties, ...SEED_PARAMETER }),
  response: {
    200: Type.Object(
      { timeS: Type.Number({ description: 'The instant, in seconds.' }), vehicles: Type.Array(TrafficBodySchema) },
      { description: 'At least those within the link’s reach. Empty for a model whose traffic has no bodies.' },
    ),
    ...problems(404),
  },
};

const coverage = {
  operationId: 'getCoverage',
  summary: 'Get one node’s gain over an area',
  ...common,
  querystring: query({ ...lists.CoverageQuerySchema.properties, ...SEED_PARAMETER }),
  response: { 200: CoverageSchema, ...problems(404) },
};

export function placeRoutes(app: App, services: Services): void {
  const { pool, scenarios, settings } = services;
  const send = (reply: FastifyReply, bytes: number, list: lists.PlaceList) =>
    sendList(reply, services, bytes, () => list(pool.job(requestSignal(reply))));

  app.get('/v1/scenarios/:id/roads', { schema: roads }, async (request, reply) => {
    const shared = await scenarios.shared(request.params.id);
    await send(reply, scenarioOf(shared).jsonBytes, lists.openRoads(shared));
  });

  app.get('/v1/scenarios/:id/traffic', { schema: traffic }, async (request, reply) => {
    const shared = await scenarios.shared(request.params.id, request.query.seed);
    const bytes = (pathCounts(scenarioOf(shared)).mobile ?? 0) * ITEM_BYTES;
    await send(reply, bytes, lists.openTraffic(shared, request.query));
  });

  app.get('/v1/scenarios/:id/coverage', { schema: coverage }, async (request, reply) => {
    const { seed, ...grid } = request.query;
    const shared = await scenarios.shared(request.params.id, seed);
    await send(
      reply,
      grid.columns * grid.rows * NUMBER_BYTES,
      lists.openCoverage(shared, grid, settings.maxFrameWorkS),
    );
  });
}
