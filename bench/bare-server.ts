/**
 * A server that computes nothing. It answers a request for `/N` with N bytes, and on a `ws` socket it sends `bytes` of
 * samples in messages of `size`, each after a header.
 */
import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';

/** Bytes handed to the socket before waiting for it. */
const WINDOW_BYTES = 1 << 20;

const server = createServer(({ url }, answer) => answer.end(Buffer.alloc(Number(url?.slice(1)))));

server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));

new WebSocketServer({ server }).on('connection', async (socket, request) => {
  const query = new URLSearchParams(request.url?.split('?')[1]);
  const [bytes, size, header] = ['bytes', 'size', 'header'].map((name) => Number(query.get(name)));
  const message = randomBytes(header + size);
  for (let left = bytes; left > 0; left -= size) {
    const next = message.subarray(0, header + Math.min(size, left));
    if (socket.bufferedAmount < WINDOW_BYTES) socket.send(next);
    else await new Promise((sent) => socket.send(next, sent));
  }
  socket.close(1000);
});
