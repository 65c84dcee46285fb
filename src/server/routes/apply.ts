import { type Static, Type } from '@sinclair/typebox';
import type { FastifyRequest } from 'fastify';
import { countSamples, latestStart, type SignalPlan } from '../../engine/apply/signal.js';
import type { WorkLimits } from '../../pool/direct-work.js';
import type { SignalCost } from '../../pool/signals/signal-cost.js';
import { openSignal } from '../../pool/signals/signal-source.js';
import { UploadCutter } from '../../pool/signals/upload-cutter.js';
import { InputError } from '../../scenario/errors.js';
import { ServiceError } from '../errors.js';
import { BYTES, content, problems, ScenarioParamsSchema } from '../schemas.js';
import type { App, Services } from '../services.js';
import type { Settings } from '../settings.js';
import { ApplyQuerySchema, exchangeSignal } from '../sockets/signal-stream.js';
import { socketRoute } from '../sockets/socket-route.js';
import { checkFrameWork } from './admission.js';
import { Spool } from './apply-spool.js';
import { limitedBody, requestSignal, sendBytes } from './http.js';
import { Overruns } from './overruns.js';

const URL = '/v1/scenarios/:id/apply';
const OCTETS = 'application/octet-stream';

const apply = {
  operationId: 'applyChannel',
  summary: 'Pass IQ samples through the channel',
  description:
    'y[n] = Σ h_l(timeS + n/B) · x[n − l], where B is subcarriers × spacing and x is zero outside the body. ' +
    'With several transmitters it is their sum. The answer begins once the whole body has been checked.',
  tags: ['channel'],
  params: ScenarioParamsSchema,
  querystring: ApplyQuerySchema,
  body: content('Little-endian float32 at the rate B, as [sample][tx][real, imaginary].', { [OCTETS]: BYTES }),
  response: {
    200: {
      ...content('As many samples, plus the latest `startSample`, as [sample][rx][real, imaginary].', {
        [OCTETS]: BYTES,
      }),
      headers: {
        'Prolate-Tx': Type.Integer({ description: 'Transmit elements.' }),
        'Prolate-Rx': Type.Integer({ description: 'Receive elements.' }),
        'Prolate-Sample-Rate-Hz': Type.Number({ description: 'B, in Hz.' }),
      },
    },
    ...problems(404, 408, 413, 415, 429, 507),
  },
};

const stream = {
  operationId: 'streamSignal',
  summary: 'Pass IQ samples through the channel over a WebSocket',
  description: 'The output is that of the POST, whatever the chunks. The messages are in /asyncapi.json.',
  tags: ['channel'],
  querystring: ApplyQuerySchema,
};

export function applyRoutes(app: App, services: Services): void {
  const { pool, scenarios, settings, streams } = services;
  const overruns = new Overruns();

  async function open(
    { params, query: { seed, ...options } }: { params: { id: string }; query: Static<typeof ApplyQuerySchema> },
    signal: AbortSignal,
    limits: WorkLimits,
  ) {
    const source = await openSignal(pool, await scenarios.shared(params.id, seed), options, signal, limits);
    const cost = { loneFrameMs: source.cost.firstMs, frameMs: source.cost.sampleMs };
    checkFrameWork(settings, cost, cost);
    return source;
  }

  app.post(URL, { schema: apply }, async (request, reply) => {
    refuseEncoded(request);
    streams.admit(reply);
    const { plan, cost, run } = await open(request, requestSignal(reply), { requestS: settings.maxRequestWorkS });
    // Most clients read nothing until they have sent everything, and a status cannot be taken back.
    const spool = new Spool();
    try {
      const announcedBytes = Number(request.headers['content-length'] ?? 0);
      if (announcedBytes <= settings.maxUploadBytes) checkWork(settings, cost, countSamples(plan, announcedBytes));
      const samples =
        (await receive(limitedBody(request, services, 'maxUploadBytes'), plan, spool)) + latestStart(plan);
      checkWork(settings, cost, samples);

      const output = overruns.watch(`${samples} ${request.url}`, {
        contentType: OCTETS,
        byteLength: 8 * plan.rx * samples,
        async writeTo(write) {
          for await (const bytes of run.through(spool.read())) await write(bytes);
        },
      });
      reply.headers({ 'prolate-tx': plan.tx, 'prolate-rx': plan.rx, 'prolate-sample-rate-hz': plan.sampleRateHz });
      await sendBytes(reply, services, output);
    } finally {
      await spool.close();
    }
  });

  socketRoute(app, services, {
    url: URL,
    schema: stream,
    prepare: (request, signal) => open(request, signal, { stepS: settings.maxFrameWorkS }),
    run: exchangeSignal,
  });
}

/** Checks the whole body on its way into the spool, and counts its samples. */
async function receive(body: AsyncIterable<Uint8Array>, plan: SignalPlan, spool: Spool): Promise<number> {
  const checker = new UploadCutter(plan);
  for await (const chunk of body) {
    checker.push(chunk);
    checker.discard();
    await spool.write(chunk);
  }
  checker.end();
  return checker.samples;
}

/** Compressed bytes or JSON text can pass for finite samples. */
function refuseEncoded({ headers }: FastifyRequest): void {
  const isJson = /^application\/json\b/i.test(headers['content-type'] ?? '');
  if (!isJson && (headers['content-encoding'] ?? 'identity') === 'identity') return;
  throw new ServiceError('unsupported-media-type', `Send the samples as uncompressed cf32_le, of the type ${OCTETS}.`);
}

function checkWork({ maxRequestWorkS }: Settings, { sampleMs }: SignalCost, samples: number): void {
  const most = Math.ceil((maxRequestWorkS * 1000) / sampleMs);
  if (samples <= most) return;
  throw new InputError(
    'limit-exceeded',
    `${samples} samples would take more than the limit of ${maxRequestWorkS} s. Send at most ${most} at a time, use ` +
      'the WebSocket, or raise PROLATE_MAX_REQUEST_WORK_S.',
  );
}
