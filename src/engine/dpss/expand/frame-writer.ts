import type { Tile } from '../fit/tile.js';
import type { Workspace } from '../workspace.js';
import { type Block, POWER_FLOATS } from './block.js';

/**
 * Copies one frame out of its tiles' blocks, to `out` from `offset` on, divided by L if the power is fitted.
 * Neighbouring tiles of one rectangle add up.
 */
export function writeFrame(
  frame: number,
  tiles: Tile[],
  blocks: Block[],
  workspace: Workspace,
  out: Float32Array,
  offset: number,
): void {
  const { heap, kernel, shape, fitsPower, packedRows } = workspace;
  const pairFloats = 2 * shape.symbols * shape.bins;
  const scales = fitsPower ? findScales(frame, tiles, blocks, workspace) : 0;
  for (let first = 0, end = 0; first < tiles.length; first = end) {
    const { rectangle, pairs } = tiles[first];
    while (tiles[end]?.rectangle === rectangle) end++;
    const packs = fitsPower || blocks[first].rowBins !== shape.bins || end - first > 1;
    for (let pair = 0; pair < pairs; pair++) {
      for (let k = first; packs && k < end; k++) {
        kernel.packRows({
          source: blocks[k].layer(frame, pair),
          rows: shape.symbols,
          paddedBins: blocks[k].rowBins,
          bins: shape.bins,
          scales,
          adds: k > first,
          out: packedRows,
        });
      }
      const rows = packs ? packedRows : blocks[first].layer(frame, pair);
      const rx = rectangle.rx.first + Math.floor(pair / rectangle.tx.count);
      const tx = rectangle.tx.first + (pair % rectangle.tx.count);
      heap.copyOut(rows, pairFloats, out, offset + (rx * shape.tx + tx) * pairFloats);
    }
  }
}

/** Address of 1/L for each symbol. */
function findScales(frame: number, tiles: Tile[], blocks: Block[], { heap, shape, symbolScales }: Workspace): number {
  const { f32 } = heap;
  const scales = symbolScales / 4;
  f32.fill(0, scales, scales + shape.symbols);
  for (let k = 0; k < tiles.length; k++) {
    const power = blocks[k].layer(frame, tiles[k].pairs) / 4;
    for (let symbol = 0; symbol < shape.symbols; symbol++) f32[scales + symbol] += f32[power + symbol * POWER_FLOATS];
  }
  for (let at = scales; at < scales + shape.symbols; at++)
    f32[at] = f32[at] > 0 ? Math.sqrt((shape.rx * shape.tx) / f32[at]) : 0;
  return symbolScales;
}
