/** Runs a bundle from the bytecode that the build kept of it. Parsing it would be a third of a thread's start. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/** Another Node finds none, and parses the source. V8 does the same if its flags are other than the build's. */
export function bytecodePath(bundle: string): string {
  return `${bundle}.${process.version}-${process.platform}-${process.arch}.bytecode`;
}

export function scriptOf(bundle: string, cachedData?: Buffer): Script {
  return new Script(readFileSync(bundle, 'utf8'), { filename: bundle, cachedData });
}

/** Returns the bundle's exports. */
export function launch(bundle: string): object {
  const bytecode = bytecodePath(bundle);
  const script = scriptOf(bundle, existsSync(bytecode) ? readFileSync(bytecode) : undefined);
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(bundle), pathToFileURL(bundle).href);
  return module.exports;
}
