import type { FrameStatistics } from '../engine/statistics.js';
import { asBytes, asFloats, decodeMessage, type FrameBatch } from '../formats/wire.js';
import type { ScenarioInput } from '../scenario/schema.js';
import { formUpload } from './form.js';
import { FrameStream } from './frame-stream.js';
import { Live } from './live.js';
import { checkedSignal, exchangeSignal } from './signal-stream.js';
import { type Cancellable, type ClientOptions, Transport } from './transport.js';
import type * as Api from './types.js';

/** One method for each route. Every call rejects with a ProlateError, its `signal`'s reason or its input's error. */
export class ProlateClient {
  readonly #transport: Transport;

  constructor(options: ClientOptions = {}) {
    this.#transport = new Transport(options);
  }

  async presets(options: Cancellable = {}): Promise<Api.Preset[]> {
    return (await this.#transport.json<{ presets: Api.Preset[] }>('v1/presets', options)).presets;
  }

  /** The same scenario always gets the same id, so a repeated call is harmless. */
  async createScenario(scenario: ScenarioInput, options: Api.CreateOptions = {}): Promise<Api.ScenarioRecord> {
    const upload = { method: 'POST', body: JSON.stringify(scenario), contentType: 'application/json' };
    return this.#transport.json('v1/scenarios', options, upload);
  }

  async getScenario(id: string, options: Cancellable = {}): Promise<Api.ScenarioRecord> {
    return this.#transport.json(scenarioPath(id), options);
  }

  /** One page. Pass its `next` as `after` for the following one. */
  listScenarios(options: Api.ListOptions = {}): Promise<Api.ScenarioPage> {
    return this.#transport.json('v1/scenarios', options);
  }

  async deleteScenario(id: string, options: Cancellable = {}): Promise<void> {
    await this.#transport.bytes(scenarioPath(id), options, { method: 'DELETE' });
  }

  async scatterers<Kind extends Api.Scatterer | Api.PhysicalScatterer = Api.Scatterer>(
    id: string,
    options: Api.Seeded = {},
  ): Promise<Kind[]> {
    const path = `${scenarioPath(id)}/scatterers`;
    return (await this.#transport.json<{ scatterers: Kind[] }>(path, options)).scatterers;
  }

  async paths(id: string, options: Api.PathOptions = {}): Promise<Api.PathList> {
    return this.#transport.json(`${scenarioPath(id)}/paths`, options);
  }

  async statistics(id: string, options: Api.StatisticsOptions = {}): Promise<FrameStatistics[]> {
    const path = `${scenarioPath(id)}/statistics`;
    return (await this.#transport.json<{ statistics: FrameStatistics[] }>(path, options)).statistics;
  }

  async roads(id: string, options: Cancellable = {}): Promise<Api.LaidRoad[]> {
    return (await this.#transport.json<{ roads: Api.LaidRoad[] }>(`${scenarioPath(id)}/roads`, options)).roads;
  }

  /** The vehicles that are no nodes, around a link. */
  async traffic(id: string, options: Api.TrafficOptions = {}): Promise<Api.TrafficList> {
    return this.#transport.json(`${scenarioPath(id)}/traffic`, options);
  }

  /** One node's gain to each place of a grid. */
  async coverage(id: string, options: Api.CoverageOptions): Promise<Api.Coverage> {
    return this.#transport.json(`${scenarioPath(id)}/coverage`, options);
  }

  /** The state and levels of every pair of nodes, or of those named or within range. */
  async links(id: string, options: Api.LinksOptions = {}): Promise<Api.LinkList> {
    return this.#transport.json(`${scenarioPath(id)}/links`, options);
  }

  /** Opens a closed loop in the scenario's place. The caller closes it. */
  async live(id: string, options: Api.LiveOptions = {}): Promise<Live> {
    return Live.open(this.#transport, `${scenarioPath(id)}/live`, options);
  }

  /** `count` frames, by default one, held in memory. For frames that stand alone, `engine: 'sparse'` is the fastest. */
  async frames(id: string, options: Api.Joint<Api.FrameOptions> = {}): Promise<FrameBatch> {
    return decodeMessage(await this.#transport.bytes(`${scenarioPath(id)}/frames`, options));
  }

  /** The same frames of `seeds` independent worlds, one batch for each. `engine: 'sparse'` suits few frames of each. */
  async dataSet(id: string, options: Api.Joint<Api.DataSetOptions>): Promise<FrameBatch[]> {
    const { seeds = 1 } = options;
    const bytes = await this.#transport.bytes(`${scenarioPath(id)}/frames`, options);
    const worldBytes = bytes.length / seeds;
    return Array.from({ length: seeds }, (_, k) => decodeMessage(bytes.subarray(k * worldBytes, (k + 1) * worldBytes)));
  }

  /** What is true of each link at each frame of a data set. */
  async labels(id: string, options: Api.Joint<Api.LabelOptions> = {}): Promise<Api.LabelList> {
    return this.#transport.json(`${scenarioPath(id)}/labels`, options);
  }

  /** Frames in a file format, as an answer whose body is still to be read. */
  async download(id: string, options: Api.Joint<Api.DownloadOptions>): Promise<Response> {
    return this.#transport.request(`${scenarioPath(id)}/frames`, options);
  }

  /** Frames over a WebSocket, by default to the scenario's end. */
  stream(id: string, options: Api.Joint<Api.StreamOptions> = {}): FrameStream {
    return new FrameStream(this.#transport, `${scenarioPath(id)}/stream`, options);
  }

  /** Sends [sample][tx][real, imaginary] through the channel, and returns [sample][rx][real, imaginary]. */
  async apply(id: string, samples: Float32Array, options: Api.Joint<Api.ApplyOptions> = {}): Promise<Float32Array> {
    const upload = fileUpload(asBytes(checkedSignal(samples)));
    return asFloats(await this.#transport.bytes(`${scenarioPath(id)}/apply`, options, upload));
  }

  /** `apply` for a signal of any length. The output is the same, in chunks that need not match the input's. */
  async *applyStream(
    id: string,
    chunks: AsyncIterable<Float32Array> | Iterable<Float32Array>,
    options: Api.Joint<Api.ApplyOptions> = {},
  ): AsyncGenerator<Float32Array, void> {
    yield* exchangeSignal(await this.#transport.connect(`${scenarioPath(id)}/apply`, options), chunks);
  }

  /** Reads the contents of a SUMO, GPX or CSV file. */
  importTracks(file: Api.FileContents, options: Api.TrackOptions = {}): Promise<Api.TrackImport> {
    return this.#transport.json('v1/import/tracks', options, fileUpload(file));
  }

  /** Makes a physical scenario of maps, a trace, or both, from their contents. */
  async importScene(files: Api.SceneFiles, options: Api.SceneOptions = {}): Promise<Api.SceneImport> {
    return this.#transport.json('v1/import/scene', options, formUpload(files));
  }

  /** Reads the contents of an MSI or Planet file. */
  importAntenna(file: Api.FileContents, options: Api.AntennaOptions = {}): Promise<Api.AntennaImport> {
    return this.#transport.json('v1/import/antenna', options, fileUpload(file));
  }

  /** Resolves if the server can take work now. */
  async ready(options: Cancellable = {}): Promise<void> {
    await this.#transport.bytes('readyz', options);
  }
}

function scenarioPath(id: string): string {
  // An empty id, or one of dots, would name another route.
  if (typeof id !== 'string' || /^\.*$/.test(id)) throw new TypeError('Give the `id` that createScenario returned.');
  return `v1/scenarios/${encodeURIComponent(id)}`;
}

function fileUpload(file: Api.FileContents) {
  return { method: 'POST', body: file as BodyInit, contentType: 'application/octet-stream' };
}
