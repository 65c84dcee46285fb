import { compareEngines, ENGINES, type EngineName, type EngineResult } from '../data/comparison.js';
import { byId, html } from '../dom.js';
import { HeatMap } from '../plot/heat-map.js';
import { counted, fixed, quantity } from '../plot/units.js';
import type { Interval } from '../signal/picture.js';
import { transferFunction } from '../signal/pictures.js';
import type { Connection } from '../state/connection.js';
import type { Player } from '../state/player.js';
import type { Scene } from '../state/scene.js';
import { FADING_COLOURS, transferAxes } from './live.js';

const METHODS: Record<EngineName, string> = {
  geometry: 'Exact geometry at every symbol',
  soce: 'Diffuse paths frozen for a frame',
  'dpss-frame': 'The same, on a DPSS basis',
  dpss: 'DPSS over blocks, fitted to the geometry',
  sparse: 'Each frame alone, for frames far apart',
};

/** The page has room for those of the first engines. */
const PICTURES = 4;

const amplitudeDb = (amplitude: number) => 20 * Math.log10(amplitude);

function row(engine: EngineName, cells: (Node | string)[]): HTMLElement {
  const name = html('th', { scope: 'row' }, html('code', {}, engine), html('span', { class: 'hint' }, METHODS[engine]));
  return html('tr', {}, name, ...cells.map((cell) => html('td', {}, cell)));
}

function cellsOf(result: EngineResult, reference: EngineResult): (Node | string)[] {
  const errors = [result.worstError, result.rmsError].map((error) =>
    result === reference ? 'reference' : error === 0 ? 'none' : quantity(amplitudeDb(error), 'dB'),
  );
  const speedUp = reference.secondsPerFrame / result.secondsPerFrame;
  const bar = html('span', { class: 'speed-up' }, `${fixed(speedUp, speedUp < 10 ? 1 : 0)}×`);
  bar.style.setProperty('--decades', String(Math.max(0, Math.log10(speedUp))));
  return [...errors, quantity(result.secondsPerFrame, 's'), bar];
}

/** Each engine's error and time against `geometry`, as a table and as pictures of the frames. */
export class CompareView {
  readonly element = byId('compare', HTMLElement);
  private readonly table = byId('engines', HTMLTableSectionElement);
  private readonly status = byId('compare-status', HTMLElement);
  private readonly plots = ENGINES.slice(0, PICTURES).map((engine) => new HeatMap(`plot-${engine}`));

  constructor(private readonly player: Player) {}

  async run(connection: Connection, scene: Scene, signal: AbortSignal): Promise<void> {
    const toleranceDb = amplitudeDb(scene.settings.tolerance);
    const middleDb = 10 * Math.round(toleranceDb / 10);
    const errorDb: Interval = [middleDb - 50, Math.min(0, middleDb + 40)];
    const results: EngineResult[] = [];
    this.status.textContent = 'Running the engines…';
    for await (const result of compareEngines(connection, scene, this.player.timeS, signal)) {
      signal.throwIfAborted();
      const index = results.push(result) - 1;
      this.table.rows[index].replaceWith(row(result.engine, cellsOf(result, results[0])));
      if (index >= PICTURES) continue;
      const picture = transferFunction(result.shown);
      const colour = index === 0 ? FADING_COLOURS : { label: 'Rel. error', unit: 'dB', domain: errorDb };
      this.plots[index].show(picture, { ...transferAxes(picture), colour });
      this.plots[index].say(`from frame ${result.start}`);
    }
    const [{ start, count, symbols }] = results;
    const cut = symbols < scene.record.scenario.radio.symbolsPerFrame ? ` (${counted(symbols, 'symbol')} of each)` : '';
    this.status.textContent =
      `Errors are over ${counted(count, 'frame')} from frame ${start}${cut}, relative to the summed path power. ` +
      `dpss and sparse promise ${quantity(toleranceDb, 'dB')} against geometry, and dpss-frame the same against soce. ` +
      'Times are as this page sees them, so the transfer holds the fast engines back.';
    this.element.ariaBusy = 'false';
  }

  invalidate(): void {
    this.element.ariaBusy = 'true';
    this.status.textContent = '';
    this.table.replaceChildren(...ENGINES.map((engine) => row(engine, ['…', '…', '…', '…'])));
    for (const plot of this.plots) plot.clear();
  }
}
