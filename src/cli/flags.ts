/** Flags made from a schema, so that the command line and the routes cannot drift apart. */
import type { Static, TObject } from '@sinclair/typebox';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../scenario/errors.js';
import { note } from './report.js';

const MAX_WORKERS = 1024;

/** The parts of JSON Schema that a flat parameter uses. */
interface Parameter {
  type?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Parameter[];
  items?: Parameter;
}

/** Unlike `Number`, this refuses an empty word, which is what an unset shell variable gives. */
export function numberFlag(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isFinite(value))
    throw new InvalidArgumentError('Give a number, such as 12 or 1e-3.');
  return value;
}

export function seedOption(): Option {
  return new Option('--seed <number>', "Replaces the scenario's seed.").argParser(
    wholeNumber(0, Number.MAX_SAFE_INTEGER),
  );
}

export function workersOption(): Option {
  const option = new Option('--workers <number>', 'Threads that compute. Default: one for each core.');
  // The server takes an empty setting for an absent one, too.
  if (process.env.PROLATE_WORKERS) option.env('PROLATE_WORKERS');
  return option.argParser(wholeNumber(1, MAX_WORKERS));
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = numberFlag(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** Adds a --kebab-case flag for each property. Ranges are left to whatever validates the schema. */
export function addSchemaFlags(command: Command, schema: TObject): Command {
  for (const [name, parameter] of Object.entries(schema.properties)) {
    command.addOption(flagFor(name, parameter as Parameter));
    if (takesSeveral(parameter)) command.addOption(andFlagFor(name));
  }
  return command;
}

/** The schema's properties among a command's parsed options. */
export function pickFlags<T extends TObject>(schema: T, options: object): Static<T> {
  const given = new Map(Object.entries(options));
  for (const name of Object.keys(schema.properties)) {
    const more = given.get(andFlagFor(name).attributeName());
    if (!more) continue;
    if (!given.has(name))
      throw new InputError('invalid-parameter', `--and-${name} needs --${name} for the first node.`);
    given.set(name, [given.get(name), ...more]);
  }
  return Object.fromEntries([...given].filter(([name]) => name in schema.properties)) as Static<T>;
}

const takesSeveral = ({ anyOf }: Parameter) => anyOf?.some(({ type }) => type === 'array');

/** Scripts repeat a flag to override it, so further values have a flag of their own. */
function andFlagFor(name: string): Option {
  const append = (text: string, earlier: string[] = []) => [...earlier, text];
  return new Option(`--and-${name} <name>`, `One more node after --${name}. Repeat it for others.`).argParser(append);
}

function flagFor(name: string, parameter: Parameter): Option {
  const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const help = `${parameter.description ?? ''}${parameter.default === undefined ? '' : ` Default: ${parameter.default}.`}`;
  if (parameter.type === 'boolean') return new Option(flag, help);
  if (takesSeveral(parameter)) {
    return new Option(`${flag} <name>`, help).argParser((text, earlier?: string) => {
      if (earlier !== undefined) note(`warning: Only the last ${flag} counts. To name several, use --and-${name}.`);
      return text;
    });
  }
  if (parameter.type === 'array') {
    const parseItem = isNumeric(parameter.items) ? numberFlag : (text: string) => text.trim();
    const parseList = (text: string, earlier: unknown[] = []) => [
      ...earlier,
      ...text.split(',').map<unknown>(parseItem),
    ];
    return new Option(`${flag} <a,b>`, help).argParser(parseList);
  }
  if (isNumeric(parameter)) return new Option(`${flag} <number>`, help).argParser(numberFlag);
  const choices = parameter.enum ?? parameter.anyOf?.map((choice) => choice.const);
  const option = new Option(`${flag} <name>`, help);
  return choices?.every((choice) => typeof choice === 'string') ? option.choices(choices) : option;
}

function isNumeric(parameter: Parameter | undefined): boolean {
  return parameter?.type === 'number' || parameter?.type === 'integer';
}
