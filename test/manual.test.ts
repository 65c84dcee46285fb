/** Holds the manual as a whole to the code: its links, its names and the architecture's layers. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { expect, test } from 'vitest';
import { resolveScenario } from '../src/index.js';
import { MODELS } from '../src/scenario/models/index.js';

const read = (path) => readFileSync(path, 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

test("the README's figure for IQ samples names the length of the road that it holds for", () => {
  const [[fromM], [toM]] = resolveScenario({ preset: 'paper' }).environment.road.centerlineM;
  expect(read('README.md').match(/^\| IQ samples.*$/m)[0]).toContain(`${toM - fromM} m road`);
});

test('every field and parameter that a page names is in the specifications or the code', () => {
  const known = [...filesIn('openapi', '.json'), ...filesIn('src', '.ts')].map(read).join();
  const named = ['README.md', ...filesIn('docs', '.md')]
    .map(read)
    .join()
    .match(/(?<=`)[a-z]+[A-Z]\w*(?=[`=])/g);
  const ofOtherPrograms = ['filterSignal'];
  expect(named.length).toBeGreaterThan(50);
  expect([...new Set(named)].filter((name) => !new RegExp(`\\b${name}\\b`).test(known))).toEqual(ofOtherPrograms);
});

test('every link between pages leads to a file, and to a heading if it names one', () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
  const broken = [];
  for (const page of ['README.md', 'CONTRIBUTING.md', 'bench/README.md', ...filesIn('docs', '.md')]) {
    for (const [link, path, part] of read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)) {
      const file = path ? join(dirname(page), path) : page;
      const headings = () => [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => anchor(heading));
      if (!existsSync(file) || (part && !headings().includes(part))) broken.push(`${page}: ${link}`);
    }
  }
  expect(broken).toEqual([]);
});

test('the architecture page names files that exist', () => {
  const page = read('docs/architecture.md');
  expect([...page.matchAll(/`(src\/[^`]*)`/g)].map(([, path]) => path).filter((path) => !existsSync(path))).toEqual([]);
});

test('a folder imports only from those above it on the architecture page', () => {
  const rows = read('docs/architecture.md')
    .split('## ')[0]
    .match(/^\| `.*?\|/gm);
  const rank = (file) => rows.findIndex((row) => row.includes(`\`${relative('src', file).split(sep)[0]}\``));
  const upward = [];
  for (const file of filesIn('src', '.ts').filter((name) => dirname(name) !== 'src')) {
    for (const [, path] of read(file).matchAll(/(?:from |import\()'(\.[^']*)'/g)) {
      const theirs = rank(resolve(dirname(file), path));
      if (theirs < 0 || theirs > rank(file)) upward.push(`${file}: ${path}`);
    }
  }
  expect(upward).toEqual([]);
});

test('no engine, pool or server file asks which model it has, or imports more of one than its schema', () => {
  const names = MODELS.flatMap(({ names }) => names).join('|');
  const asks = new RegExp(`(?:[=!]== |case )'(?:${names})'|/model/sources/|/models/(?:karedal|${names})\\.js`);
  const files = ['engine', 'pool', 'server'].flatMap((folder) => filesIn(join('src', folder), '.ts'));
  expect(read('src/model/world.ts')).toMatch(asks);
  expect(files.filter((file) => asks.test(read(file)))).toEqual([]);
});
