import { createHash } from 'node:crypto';
import type { Scenario } from './schema.js';

/** 128 bits of the SHA-256 of a scenario from `resolveScenario`, which fixes the order of its keys. */
export function scenarioId(scenario: Scenario): string {
  return idOfJson(JSON.stringify(scenario));
}

/** The same from the scenario's text. */
export function idOfJson(json: string | Uint8Array): string {
  return createHash('sha256').update(json).digest('hex').slice(0, 32);
}
