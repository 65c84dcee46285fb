import { Type } from '@sinclair/typebox';
import type { App, Services } from '../services.js';

const OkSchema = Type.Object({ status: Type.Literal('ok') }, { description: 'All is well.' });
const common = { tags: ['operations'], security: [] };

const health = {
  operationId: 'getHealth',
  summary: 'Whether the process is alive',
  ...common,
  response: { 200: OkSchema },
};

const readiness = {
  operationId: 'getReadiness',
  summary: 'Whether the server can take requests',
  description: 'It cannot while the store is out of reach or read-only, or while it shuts down.',
  ...common,
  response: { 200: OkSchema, 503: {} },
};

export function probeRoutes(app: App, { store, pool }: Services): void {
  // Probes come every few seconds, and would fill the log.
  app.get('/healthz', { schema: health, logLevel: 'warn' }, async () => ({ status: 'ok' as const }));

  app.get('/readyz', { schema: readiness, logLevel: 'warn' }, async () => {
    await Promise.all([store.ready(), pool.warm()]);
    return { status: 'ok' as const };
  });
}
