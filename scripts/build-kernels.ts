/** Compiles each src/engine/kernels/NAME/index.ts to dist/kernels/NAME.wasm. */
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import envPaths from 'env-paths';

const SOURCE = 'src/engine/kernels';
// Relaxed SIMD stays off: its fused multiply-add rounds differently from one CPU to the next.
const FLAGS = [
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '-O3',
  '--noAssert',
  '--use',
  'abort=',
  '--disableWarning',
  '201',
  '--disableWarning',
  '112',
];

/** In the user's cache, so that all checkouts share it. */
const CACHE = join(envPaths('prolate-build', { suffix: '' }).cache, 'kernels');

/** The text of a file and of all that it imports, by path. */
function sourcesOf(path: string, found = new Map<string, string>()): Map<string, string> {
  // The compiler has the better words for a missing file.
  if (found.has(path) || !existsSync(path)) return found;
  const text = readFileSync(path, 'utf8');
  found.set(path, text);
  for (const [, name] of text.matchAll(/(?:from|import) ['"](\.[^'"]*)['"]/g)) {
    for (const ending of ['.ts', '/index.ts'])
      sourcesOf(join(dirname(path), name.replace(/\.js$/, '') + ending), found);
  }
  return found;
}

/** Compiling takes seconds, so each kernel is kept under a hash of all that decides it. */
function cachePath(entry: string): string {
  const hash = createHash('sha256').update(JSON.stringify([FLAGS, ...sourcesOf(entry)]));
  hash.update(readFileSync('node_modules/assemblyscript/package.json'));
  return join(CACHE, `${hash.digest('hex').slice(0, 32)}.wasm`);
}

function keep(output: string, cached: string): void {
  const partial = `${cached}.${process.pid}`;
  try {
    mkdirSync(CACHE, { recursive: true });
    copyFileSync(output, partial);
    renameSync(partial, cached);
  } catch {
    // Without a home to write to, the next build compiles again.
  }
}

export async function buildKernels(): Promise<void> {
  mkdirSync('dist/kernels', { recursive: true });
  for (const name of readdirSync(SOURCE)) {
    const [entry, output] = [join(SOURCE, name, 'index.ts'), `dist/kernels/${name}.wasm`];
    if (!existsSync(entry)) continue;
    const cached = cachePath(entry);
    if (existsSync(cached)) {
      copyFileSync(cached, output);
      continue;
    }
    const { default: asc } = await import('assemblyscript/asc');
    const { error } = await asc.main([entry, '-o', output, ...FLAGS], { stderr: process.stderr });
    if (error) throw error;
    keep(output, cached);
  }
}
