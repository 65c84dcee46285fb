/**
 * Makes one file of the command and one of the worker, each with its bytecode and a launcher. Finding and parsing
 * hundreds of modules was most of a thread's start. A module is still run only once it is imported.
 */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { build } from 'esbuild';
import { writeNotices } from './build-notices.js';
import { bytecodePath, scriptOf } from './launcher.js';

const BUNDLES = 'dist/bundled';

/** These read files of their own, or are large and seldom needed. Each must be one that `require` can load. */
const OUTSIDE = [
  '@fastify/*',
  'clipper-lib',
  'close-with-grace',
  'csv-parse',
  'fastify',
  'ioredis',
  'light-my-request',
  'pino',
  'piscina',
  'prom-client',
  'saxes',
  'tar-stream',
  'ws',
];

const LAUNCHERS = [
  {
    outfile: 'dist/cli/main.js',
    format: 'esm',
    banner: '#!/usr/bin/env node',
    code: "import { fileURLToPath } from 'node:url'; launch(fileURLToPath(new URL('../bundled/cli.js', import.meta.url)))",
  },
  // CommonJS spares each thread the start of Node's loader for modules.
  {
    outfile: 'dist/pool/worker.cjs',
    format: 'cjs',
    banner: '',
    code: "module.exports = launch(require('node:path').join(__dirname, '../bundled/worker.js'))",
  },
] as const;

function writeBytecode(name: string): void {
  const bundle = resolve(BUNDLES, `${name}.js`);
  // Every thread holds the source, and one such character in a comment or a pattern would double its size.
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
  // V8 would otherwise compile a function only when it is first called.
  setFlagsFromString('--no-lazy');
  const script = scriptOf(bundle);
  setFlagsFromString('--lazy');
  writeFileSync(bytecodePath(bundle), script.createCachedData());
}

export async function buildPrograms(): Promise<void> {
  const { metafile } = await build({
    entryPoints: { cli: 'dist/cli/main.js', worker: 'dist/pool/worker.js' },
    outdir: BUNDLES,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    mainFields: ['module', 'main'],
    external: OUTSIDE,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: '(function (module, require, bundleUrl) {' },
    footer: { js: '})' },
    metafile: true,
  });
  writeNotices(metafile, BUNDLES);
  rmSync('dist/pool/worker.js');
  for (const { outfile, format, banner, code } of LAUNCHERS) {
    const stdin = { contents: `import { launch } from './launcher.js'; ${code}`, resolveDir: 'scripts' };
    await build({ stdin, outfile, format, banner: { js: banner }, bundle: true, platform: 'node' });
  }
  writeBytecode('cli');
  writeBytecode('worker');
}
