import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { scratchFolder } from '../support/process.js';
import { cleanEnvironment, PROLATE } from '../support/server.js';
import { pythonTool, systemTool } from '../support/tools.js';

export const octave = (code) => [systemTool('octave-cli', 'octave'), '--norc', '--no-history', '--eval', code];
export const node = (code) => [process.execPath, '--input-type=module', '--eval', code];
export const python = (code) => [pythonTool(), '-c', code];

/** A folder that stands for a reader's checkout, with both packages installed and a server at `url`. */
export class Checkout {
  readonly folder = scratchFolder();

  constructor(readonly url: string) {
    mkdirSync(this.path('node_modules'));
    symlinkSync(resolve('.'), this.path('node_modules/prolate'));
    for (const name of ['examples', 'node_modules/ws']) symlinkSync(resolve(name), this.path(name));
    writeFileSync(this.path('prolate'), `#!/bin/sh\nexec "${PROLATE.join('" "')}" "$@"\n`, { mode: 0o755 });
  }

  path = (name: string) => join(this.folder.path, name);
  bytes = (name: string) => readFileSync(this.path(name));
  json = (name: string) => JSON.parse(this.bytes(name).toString());
  write = (name: string, text: string) => writeFileSync(this.path(name), text);
  hasPicture = (name: string) => this.bytes(name).toString('latin1', 1, 4) === 'PNG';

  /** Gives what the program printed, and fails with it unless the program succeeds. */
  run([program, ...args]: string[], variables = {}): Promise<string> {
    const env = {
      ...cleanEnvironment(),
      PATH: [this.folder.path, dirname(pythonTool()), process.env.PATH].join(delimiter),
      PYTHONPATH: resolve('clients/python/src'),
      PROLATE_URL: this.url,
      no_proxy: '127.0.0.1',
      // NumPy's idle threads would spin on the core that the server needs.
      OPENBLAS_NUM_THREADS: '1',
      ...variables,
    };
    return new Promise((done, fail) => {
      execFile(program, args, { cwd: this.folder.path, env }, (error, stdout, stderr) =>
        error ? fail(new Error(`${[program, ...args].join(' ')} failed:\n${stdout}${stderr}`)) : done(stdout),
      );
    });
  }
}
