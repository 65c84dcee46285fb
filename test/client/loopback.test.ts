import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { ProlateClient } from '../../src/client/index.js';

const PRESETS = '{"presets":[{"name":"one"}]}';

/** A client of what a proxy on this machine might answer. */
async function clientOf(answer) {
  const server = createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return new ProlateClient({ url: `http://127.0.0.1:${server.address().port}` });
}

test('a redirect is followed, and a compressed answer unpacked', async () => {
  const moved = await clientOf(({ url }, out) =>
    url === '/there' ? out.end(PRESETS) : out.writeHead(307, { location: '/there' }).end(),
  );
  const packed = await clientOf((_, out) => out.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(PRESETS)));
  for (const client of [moved, packed]) expect(await client.presets()).toEqual([{ name: 'one' }]);
});

test('a kept connection that the server drops costs no request', async () => {
  let requests = 0;
  const client = await clientOf(({ socket }, out) => (++requests === 2 ? socket.destroy() : out.end(PRESETS)));
  for (const _ of [1, 2]) expect(await client.presets()).toHaveLength(1);
});

test("a proxy's error page keeps its status, address and advice", async () => {
  const client = await clientOf((_, out) => out.writeHead(503, { 'retry-after': '7' }).end('<html>'));
  const expected = { status: 503, retryAfterS: 7, message: expect.stringContaining('/v1/presets') };
  await expect(client.presets()).rejects.toMatchObject(expected);
});

test('an abort in the middle of an answer gives its reason', async () => {
  const stop = new AbortController();
  const client = await clientOf((_, out) => out.write('{', () => setTimeout(() => stop.abort('enough'), 20)));
  await expect(client.presets({ signal: stop.signal })).rejects.toBe('enough');
});
