import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { getBytes } from '../server/client.js';
import { startServer } from '../server/start-server.js';

const prolate = (line: string) => promisify(execFile)(process.execPath, ['dist/cli/main.js', ...line.split(' ')]);

test('roads, traffic and coverage write the bytes of their routes', async () => {
  const server = await startServer({ PROLATE_WORKERS: '1' });
  onTestFinished(() => server.close());
  const url = await server.create({ preset: 'physical-convoy', seed: 4 });
  for (const [name, flags, query] of [
    ['roads', '', ''],
    ['traffic', ' --time-s 3', 'timeS=3'],
    [
      'coverage',
      ' --x-m -50 --y-m 2 --step-m 9 --columns 3 --rows 2 --tx leader --components los,mobile',
      'xM=-50&yM=2&stepM=9&columns=3&rows=2&tx=leader&components=los,mobile',
    ],
  ]) {
    const { stdout } = await prolate(`${name} physical-convoy --seed 4${flags}`);
    expect(Object.values(JSON.parse(stdout)).at(-1)).not.toEqual([]);
    expect(stdout).toBe((await getBytes(`${url}/${name}?${query}`)).toString());
  }
});

test('a fault names its flag, and JSON is not written under the ending of another format', async () => {
  await expect(prolate('coverage paper --x-m 0 --y-m 0 --columns 0 --rows 1')).rejects.toThrow(/--step-m:.*--columns:/);
  await expect(prolate('roads paper -o roads.npy')).rejects.toThrow(/not a .npy file/);
});
