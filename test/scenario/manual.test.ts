/** Holds the pages on the model and on scenarios to the code. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/scenario/limits.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { ScenarioInputSchema } from '../../src/scenario/schema.js';

const reference = readFileSync('docs/scenario.md', 'utf8');
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);
const section = (title: string) => reference.split(`## ${title}\n`)[1].split('\n## ')[0];
const pages = ['docs/model.md', 'docs/standard-models.md'].map((page) => readFileSync(page, 'utf8'));
const examples = matches(reference + pages.join(''), /```json\n(.*?)```/gs);

test('the schema describes every key, as the page says', () => {
  const bare = (schema): string[] => [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [inner.description ? [] : key, bare(inner)]),
    ...[...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])].map(bare),
  ];
  expect(bare(ScenarioInputSchema).flat(Infinity)).toEqual([]);
});

test('the presets are those of the code', () => {
  const lastCells = matches(section('Presets'), /([^|]*)\|$/gm).join();
  expect(matches(lastCells, /`(.+?)`/g).sort()).toEqual(Object.keys(PRESETS).sort());
});

test('no example lowers the direct path alone, which would wreck the K-factor', () => {
  const gains = examples.map((example) => JSON.parse(example).environment?.los?.gainDb);
  expect(gains.filter((gainDb) => gainDb !== undefined)).toEqual([]);
});

test('the warnings are those of the code', () => {
  const folder = 'src/model/warnings';
  const source = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  const named = matches(section('Warnings'), /`(\w+-[\w-]+)`/g);
  expect(new Set(named)).toEqual(new Set(matches(source.join(), /code: '(.+?)'/g)));
});

test('the limits are those of the code', () => {
  const stated = matches(section('Limits'), /\| ([\d,^]+) \|$/gm).map((figure) => {
    const [base, exponent = 1] = figure.replaceAll(',', '').split('^').map(Number);
    return base ** exponent;
  });
  expect(stated).toEqual(Object.values(LIMITS));
});
