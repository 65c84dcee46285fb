/**
 * Has the tests load `src/` from the build, as Node's own modules. Vite's runner makes every imported name a getter and
 * evaluates each module anew, which slows our inner loops and every file's start.
 */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Plugin } from 'vitest/config';

const [SOURCE, BUILD] = ['src', 'dist'].map((folder) => resolve(import.meta.dirname, '..', folder));
/** The explorer and the kernels have no modules of their own in the build. */
const UNBUILT = /^(\.\.|web\b|engine.kernels\b)/;

/** All or nothing, so that no module is loaded twice, and an edit is never tested by the build from before it. */
function isBuildFresh(): boolean {
  const entry = join(BUILD, 'index.js');
  if (!existsSync(entry)) return false;
  const builtMs = statSync(entry).mtimeMs;
  const paths = ['', ...readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })].filter(
    (path) => !UNBUILT.test(path),
  );
  return paths.every((path) => statSync(join(SOURCE, path)).mtimeMs < builtMs);
}

export function builtModules(): Plugin[] {
  // Watching must follow the source.
  if (!process.argv.includes('run') || !isBuildFresh()) return [];
  const resolveId = (id: string, importer = '') => {
    if (!id.startsWith('.') || !id.endsWith('.js')) return undefined;
    const path = relative(SOURCE, resolve(dirname(importer), id));
    return UNBUILT.test(path) ? undefined : join(BUILD, path);
  };
  return [{ name: 'built-modules', enforce: 'pre', resolveId }];
}

export const BUILT = new RegExp(`^${BUILD.replace(/[^\w/]/g, '\\$&')}/`);
