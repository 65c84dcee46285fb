/** Links as JSON text, and as the records of a NumPy file. */
import { READING } from '../engine/network/measure.js';
import { LINK_STATES, type LinkChoice, type LinkLevels } from '../engine/network/options.js';
import type { Pairs } from '../engine/network/pairs.js';
import { noiseDbmOf, txPowerDbmOf } from '../scenario/link-budget.js';
import { modelOf } from '../scenario/models/index.js';
import type { Scenario } from '../scenario/schema.js';
import { npyHeader } from './npy.js';
import { pieceOf, TextBytes } from './text-bytes.js';

/** A millimetre and a thousandth of a decibel are far finer than any model, and take half the text. */
const rounded = (value: number) => Math.round(1000 * value) / 1000 + 0;
const STATE_CHARACTERS = 5;
/** Without its ids, at most. */
const JSON_LINK_BYTES = 190;
const STATES = LINK_STATES.map((state) => pieceOf(`,"state":"${state}"`));
const CLOSING = pieceOf('}');

type LevelName = Extract<keyof LinkLevels, `${string}Db` | `${string}Dbm`>;

/** How the links of one answer are written. */
export class LinkFormat {
  readonly isJson: boolean;
  readonly levels: 'absolute' | 'relative';
  /** For JSON, about. */
  readonly linkBytes: number;
  readonly #names: LevelName[];
  readonly #idCharacters: number;

  constructor(
    private readonly scenario: Scenario,
    { format = 'json', fading }: LinkChoice,
  ) {
    const { absoluteLevels } = modelOf(scenario.environment);
    this.isJson = format === 'json';
    this.levels = absoluteLevels ? 'absolute' : 'relative';
    this.#names = ['gainDb'];
    if (absoluteLevels) this.#names.push('rxPowerDbm', 'snrDb');
    if (fading) this.#names.push('fadedGainDb');
    this.#idCharacters = scenario.nodes.reduce((most, { id }) => Math.max(most, [...id].length), 1);
    this.linkBytes = this.isJson
      ? JSON_LINK_BYTES + 2 * this.#idCharacters
      : 8 * (2 + this.#names.length) + 4 * (2 * this.#idCharacters + STATE_CHARACTERS);
  }

  /** What comes before so many links. JSON begins with `fields`. */
  prefix(links: number, fields: object = {}): Uint8Array {
    if (this.isJson) return Buffer.from(JSON.stringify({ ...fields, levels: this.levels, links: [] }).slice(0, -2));
    const id = `<U${this.#idCharacters}`;
    const types = { timeS: '<f8', tx: id, rx: id, distanceM: '<f8', state: `<U${STATE_CHARACTERS}` };
    const all = [...Object.entries(types), ...this.#names.map((name) => [name, '<f8'])];
    return npyHeader([links], `[${all.map(([name, type]) => `('${name}', '${type}')`).join(', ')}]`);
  }

  get suffix(): Uint8Array {
    return Buffer.from(this.isJson ? ']}\n' : '');
  }

  /** The links of one instant. `follows` says that others came before them. */
  encode(timeS: number, pairs: Pairs, readings: Float64Array, follows: boolean): Uint8Array {
    const { nodes, radio } = this.scenario;
    const writer = this.isJson ? this.#jsonWriter(timeS, pairs, follows) : this.#recordWriter(timeS, pairs.links);
    const noiseDbm = Float64Array.from(nodes, (node) => noiseDbmOf(radio, node));
    const powersDbm = Float64Array.from(nodes, (node) => txPowerDbmOf(node));
    const levels = new Float64Array(this.#names.length);
    inOrder(pairs, nodes.length).forEach((slot) => {
      const k = slot >> 1;
      const back = slot & 1;
      const tx = back ? pairs.second[k] : pairs.first[k];
      const rx = back ? pairs.first[k] : pairs.second[k];
      const at = k * READING.length + back * READING.back;
      let count = 0;
      levels[count++] = rounded(10 * Math.log10(readings[at + READING.gain]));
      if (this.levels === 'absolute') {
        levels[count++] = rounded(powersDbm[tx] + levels[0]);
        levels[count++] = rounded(levels[1] - noiseDbm[rx]);
      }
      if (count < levels.length) levels[count] = rounded(10 * Math.log10(readings[at + READING.faded]));
      writer.add(tx, rx, rounded(pairs.distanceM[k]), readings[at + READING.state], levels);
    });
    return writer.finish();
  }

  #jsonWriter(timeS: number, { first, second, wants }: Pairs, follows: boolean): Writer {
    const ids = this.scenario.nodes.map(({ id }) => JSON.stringify(id));
    const senders = ids.map((id) => pieceOf(`,{"timeS":${timeS},"tx":${id}`));
    const hearers = ids.map((id) => pieceOf(`,"rx":${id},"distanceM":`));
    const keys = this.#names.map((name) => pieceOf(`,"${name}":`));
    const restBytes = [STATES[LINK_STATES.indexOf('nlosv')], ...keys].reduce(
      (sum, { bytes }) => sum + bytes + TextBytes.NUMBER_BYTES,
      CLOSING.bytes,
    );
    const mostBytesOf = (tx: number, rx: number) =>
      wants(tx, rx) ? senders[tx].bytes + hearers[rx].bytes + restBytes : 0;
    const text = new TextBytes(
      first.reduce((sum, one, k) => sum + mostBytesOf(one, second[k]) + mostBytesOf(second[k], one), 0),
    );
    return {
      add(tx, rx, distanceM, state, levels) {
        text.add(senders[tx]);
        text.add(hearers[rx]);
        text.number(distanceM);
        text.add(STATES[state]);
        for (let k = 0; k < keys.length; k++) {
          text.add(keys[k]);
          text.number(levels[k]);
        }
        text.add(CLOSING);
      },
      finish: () => text.written.slice(follows ? 0 : 1),
    };
  }

  #recordWriter(timeS: number, links: number): Writer {
    const ids = this.scenario.nodes.map(({ id }) => utf32(id, this.#idCharacters));
    const states = LINK_STATES.map((state) => utf32(state, STATE_CHARACTERS));
    const view = new DataView(new ArrayBuffer(links * this.linkBytes));
    let at = 0;
    const number = (value: number) => {
      view.setFloat64(at, value, true);
      at += 8;
    };
    const text = (characters: Uint32Array) => {
      for (let k = 0; k < characters.length; k++, at += 4) view.setUint32(at, characters[k], true);
    };
    return {
      add(tx, rx, distanceM, state, levels) {
        number(timeS);
        text(ids[tx]);
        text(ids[rx]);
        number(distanceM);
        text(states[state]);
        for (let k = 0; k < levels.length; k++) number(levels[k]);
      },
      finish: () => new Uint8Array(view.buffer),
    };
  }
}

interface Writer {
  add(tx: number, rx: number, distanceM: number, state: number, levels: Float64Array): void;
  finish(): Uint8Array;
}

function utf32(text: string, characters: number): Uint32Array {
  const padded = new Uint32Array(characters);
  padded.set([...text].map((character) => character.codePointAt(0) as number));
  return padded;
}

/** The wanted links by transmitter and then by receiver, each as twice its pair's index, plus 1 for the way back. */
function inOrder({ first, second, links, wants }: Pairs, nodes: number): Int32Array {
  const txOf = (slot: number) => (slot & 1 ? second : first)[slot >> 1];
  const rxOf = (slot: number) => txOf(slot ^ 1);
  const wanted = new Int32Array(links);
  for (let slot = 0, count = 0; slot < 2 * first.length; slot++)
    if (wants(txOf(slot), rxOf(slot))) wanted[count++] = slot;
  return sortedBy(sortedBy(wanted, rxOf, nodes), txOf, nodes);
}

/** A stable sort by counting, for keys below `end`. */
function sortedBy(slots: Int32Array, keyOf: (slot: number) => number, end: number): Int32Array {
  const starts = new Int32Array(end + 1);
  for (let k = 0; k < slots.length; k++) starts[keyOf(slots[k]) + 1]++;
  for (let key = 0; key < end; key++) starts[key + 1] += starts[key];
  const sorted = new Int32Array(slots.length);
  for (let k = 0; k < slots.length; k++) sorted[starts[keyOf(slots[k])]++] = slots[k];
  return sorted;
}
