import { type CoverageGrid, coverageGrids } from '../data/coverage.js';
import { byId, html } from '../dom.js';
import { frameTransmitter } from '../map/framing.js';
import type { Pen } from '../map/pen.js';
import { type NodeActions, PlaceMap } from '../map/place-map.js';
import { paint } from '../plot/colours.js';
import { fixed, quantity } from '../plot/units.js';
import type { Interval } from '../signal/picture.js';
import type { Connection } from '../state/connection.js';
import type { Player } from '../state/player.js';
import type { Scene } from '../state/scene.js';
import { setStale } from './freshness.js';
import { addTimeBar } from './time-bar.js';

const RANGES_DB: Record<'absolute' | 'relative', Interval> = { absolute: [-140, -60], relative: [-80, 0] };
/** A new grid is begun once the map and the time have rested this long. */
const REST_MS = 150;

/** The transmitter's gain to every place in view, at the paused playhead. */
export class CoverageView {
  readonly element = byId('coverage', HTMLElement);
  private readonly map: PlaceMap;
  private layers: (CoverageGrid & { image: HTMLCanvasElement })[] = [];

  constructor(
    private readonly player: Player,
    actions: NodeActions,
  ) {
    this.map = new PlaceMap('coverage-map', actions, { ends: 1, below: (pen) => this.drawGain(pen) });
    this.map.plot.describe = (xM, yM) => this.gainText(xM, yM);
    addTimeBar('coverage-map', player);
  }

  async run({ client }: Connection, scene: Scene, signal: AbortSignal): Promise<void> {
    const { player, map } = this;
    const domain = RANGES_DB[scene.model.absoluteLevels ? 'absolute' : 'relative'];
    if (player.playing) player.control({ playing: false });
    this.layers = [];
    map.setScene(scene, frameTransmitter(scene), { label: 'Gain', unit: 'dB', domain }, player.timeS);
    map.plot.say('computing…');
    map.setRoads(await client.roads(scene.record.id, { signal }));

    let pass = new AbortController();
    map.onView = () => pass.abort();
    const moveOn = () => {
      this.invalidate();
      map.draw(player.timeS);
      pass.abort();
    };
    player.addEventListener('seek', moveOn, { signal });
    map.draw(player.timeS);
    while (!signal.aborted) {
      pass = new AbortController();
      const ours = AbortSignal.any([signal, pass.signal]);
      const ended = new Promise((done) => ours.addEventListener('abort', done));
      await new Promise((done) => setTimeout(done, REST_MS));
      const at = map.view && { box: map.view.box, timeS: player.timeS };
      if (at) await this.fill(coverageGrids(client, scene, at, ours), domain, ours).catch(unless(ours));
      await ended;
    }
  }

  invalidate(): void {
    setStale(this.map.plot.parts, true);
  }

  private async fill(steps: AsyncIterable<CoverageGrid[]>, rangeDb: Interval, signal: AbortSignal): Promise<void> {
    const { map } = this;
    const images: HTMLCanvasElement[] = [];
    const cells = (grid: CoverageGrid) => `1.5 m above the ground · cells of ${quantity(grid.stepM, 'm')}`;
    for await (const grids of steps) {
      signal.throwIfAborted();
      const last = grids.length - 1;
      images[last] ??= html('canvas');
      paint(images[last], grids[last].picture, rangeDb);
      this.layers = grids.map((grid, k) => ({ ...grid, image: images[k] }));
      if (last > 0) setStale(map.plot.parts, false);
      map.plot.say(`${cells(grids[last])}, refining…`);
      map.draw();
    }
    map.plot.say(cells(this.layers[this.layers.length - 1]));
  }

  /** Each grid from where the finer ones end, so that a coarse cell never shows through one without gain. */
  private drawGain({ context, view }: Pen): void {
    let southPx = view.heightPx;
    // A cut between two of the screen's pixels, or beyond the known rows, would leave a dark seam.
    const scale = context.canvas.height / view.heightPx;
    context.imageSmoothingEnabled = false;
    for (const { picture, image, knownRows, stepM } of this.layers.toReversed()) {
      const [[left, top], [right, bottom]] = [0, 1].map((end) => view.toPx([picture.x[end], picture.y[1 - end]]));
      const northPx = Math.ceil(scale * (bottom - (knownRows * stepM) / view.camera.mPerPx)) / scale;
      if (northPx >= southPx) continue;
      context.save();
      context.beginPath();
      context.rect(0, northPx, view.widthPx, southPx - northPx);
      context.clip();
      context.drawImage(image, left, top, right - left, bottom - top);
      context.restore();
      southPx = northPx;
    }
  }

  /** A cell is known at its middle only, so that is named. */
  private gainText(xM: number, yM: number): string {
    for (const { picture, knownRows, stepM } of this.layers.toReversed()) {
      const [column, row] = [xM - picture.x[0], yM - picture.y[0]].map((offsetM) => Math.floor(offsetM / stepM));
      if (column < 0 || column >= picture.columns || row < 0 || row >= knownRows) continue;
      const gainDb = picture.levelsDb[row * picture.columns + column];
      const [x, y] = [picture.x[0] + (column + 0.5) * stepM, picture.y[0] + (row + 0.5) * stepM];
      return `${Number.isNaN(gainDb) ? 'no path' : quantity(gainDb, 'dB')} at ${fixed(x, 1)} m, ${fixed(y, 1)} m`;
    }
    return `${fixed(xM, 1)} m, ${fixed(yM, 1)} m`;
  }
}

/** Lets pass the fault of work that was given up. */
function unless(signal: AbortSignal) {
  return (error: unknown) => {
    if (!signal.aborted) throw error;
  };
}
