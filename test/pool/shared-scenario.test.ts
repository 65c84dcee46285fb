import { expect, test } from 'vitest';
import { packScenario } from '../../src/pool/scenarios/shared-scenario.js';
import { scenarioId } from '../../src/scenario/id.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { resolveScenario } from '../../src/scenario/resolve.js';

const named = (...ids) => ids.map((id, k) => ({ id, positionM: [10 * k, 0] }));

test.each([
  ...Object.keys(PRESETS).map((preset) => ({ preset })),
  { durationS: 1, environment: { model: 'tdl', profile: 'ETU' } },
  { durationS: 1, nodes: named('"nodes":[', 'Straße 🚗', 'half \ud83d') },
])('a scenario is packed to the text that its id is made from: %j', (input) => {
  const scenario = resolveScenario(input);
  const { id, json } = packScenario(scenario);
  expect(Buffer.from(json).toString()).toBe(JSON.stringify(scenario));
  expect(id).toBe(scenarioId(scenario));
});
