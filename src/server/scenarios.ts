import { LRUCache } from 'lru-cache';
import { checkMs, parseMs } from '../pool/cost.js';
import type { Pool } from '../pool/pool.js';
import { checkScenario, readRecord, readScenario } from '../pool/scenarios/scenario-jobs.js';
import { type SharedScenario, scenarioOf, unpackScenario, withSeed } from '../pool/scenarios/shared-scenario.js';
import { InputError } from '../scenario/errors.js';
import { frameCount } from '../scenario/frames.js';
import { quoted } from '../scenario/printable.js';
import type { ScenarioStore } from '../store/store.js';
import { ServiceError } from './errors.js';

interface Posted {
  id: string;
  record: Buffer;
  /** Whether this post stored it. */
  isNew: boolean;
}

/**
 * The stored scenarios, and the held ones. One may be many megabytes, so this thread handles only its bytes, and workers
 * parse them. An id is a hash, so a copy can go missing but never go stale.
 */
export class Scenarios {
  readonly #store: ScenarioStore;
  readonly #pool: Pool;
  readonly #loading = new Map<string, Promise<SharedScenario>>();
  readonly #recent = new LRUCache<string, SharedScenario>({
    max: 1000,
    maxSize: 256 * 2 ** 20,
    sizeCalculation: ({ json }) => json.byteLength,
  });

  constructor(store: ScenarioStore, pool: Pool) {
    this.#store = store;
    this.#pool = pool;
  }

  /** Checks and stores what a user posted. `record` is `{ id, scenario, frameCount, warnings }` as JSON. */
  async create(body: Uint8Array, signal: AbortSignal): Promise<Posted> {
    const { id, record } = await this.#check(body, signal);
    return { id, record, isNew: (await this.#store.putJson(id, record)) === 'created' };
  }

  /** The same, but it is kept for a while only. */
  async hold(body: Uint8Array, signal: AbortSignal): Promise<Posted> {
    const { id, record } = await this.#check(body, signal);
    const { held } = this.#store;
    if (record.byteLength > held.maxBytes) {
      const size = `The scenario takes ${record.byteLength} bytes, and the server holds at most ${held.maxBytes}.`;
      throw new InputError('limit-exceeded', `${size} Store it, or raise PROLATE_MAX_HELD_BYTES.`);
    }
    await held.putJson(id, record);
    return { id, record, isNew: false };
  }

  async #check(body: Uint8Array, signal: AbortSignal): Promise<{ id: string; record: Buffer }> {
    const job = this.#pool.job(signal);
    const shared = unpackScenario(await job.run(readScenario, body, parseMs(body.byteLength)));
    const { id, json } = shared;
    const warnings = await job.run(checkScenario, shared, checkMs(scenarioOf(shared)));
    // Its first request comes next, and would wait for it to be read again.
    this.#recent.set(id, shared);
    const record = Buffer.concat([
      Buffer.from(`{"id":"${id}","scenario":`),
      Buffer.from(json),
      Buffer.from(`,"frameCount":${frameCount(scenarioOf(shared))},"warnings":${JSON.stringify(warnings)}}`),
    ]);
    return { id, record };
  }

  async record(id: string): Promise<Buffer> {
    const record = (await this.#store.held.getJson(id)) ?? (await this.#store.getJson(id));
    if (!record) throw unknownScenario(id);
    return record;
  }

  async delete(id: string): Promise<void> {
    this.#recent.delete(id);
    const deleted = [await this.#store.delete(id), await this.#store.held.delete(id)];
    if (!deleted.includes(true)) throw unknownScenario(id);
  }

  /** The store is asked each time, so that a deletion through another replica shows at once. `seed` replaces its own. */
  async shared(id: string, seed?: number): Promise<SharedScenario> {
    if (!(await this.#store.has(id)) && !(await this.#store.held.has(id))) throw unknownScenario(id);
    return withSeed(await (this.#recent.get(id) ?? this.#loading.get(id) ?? this.#load(id)), seed);
  }

  #load(id: string): Promise<SharedScenario> {
    const loading = this.record(id)
      .then(async (record) => {
        const shared = unpackScenario(await this.#pool.job().run(readRecord, record, parseMs(record.byteLength)));
        this.#recent.set(id, shared);
        return shared;
      })
      .finally(() => this.#loading.delete(id));
    this.#loading.set(id, loading);
    return loading;
  }
}

function unknownScenario(id: string): ServiceError {
  return new ServiceError(
    'unknown-scenario',
    `There is no scenario ${quoted(id)}. Post it to /v1/scenarios, and use the id in the answer.`,
  );
}
