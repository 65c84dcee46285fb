/** `roads`, `traffic` and `coverage`: what a map of a scenario shows. */
import { extname } from 'node:path';
import { type Static, type TObject, Type } from '@sinclair/typebox';
import { Command } from 'commander';
import { Pool } from '../pool/pool.js';
import * as lists from '../pool/scenarios/place-lists.js';
import { checkScenario } from '../pool/scenarios/scenario-jobs.js';
import { type SharedScenario, shareScenario } from '../pool/scenarios/shared-scenario.js';
import { InputError } from '../scenario/errors.js';
import { validator } from '../scenario/validate.js';
import { addSchemaFlags, pickFlags, seedOption } from './flags.js';
import { writeOutput } from './output.js';
import { printWarnings } from './report.js';
import { readScenario } from './scenario-file.js';

export const roadsCommand = () => placeCommand('roads', 'the roads as laid out', Type.Object({}), lists.openRoads);

export const trafficCommand = () =>
  placeCommand('traffic', 'the traffic around a link', lists.TrafficQuerySchema, lists.openTraffic);

export const coverageCommand = () =>
  placeCommand('coverage', "one node's gain over a grid", lists.CoverageQuerySchema, lists.openCoverage);

function placeCommand<T extends TObject>(
  name: string,
  what: string,
  schema: T,
  open: (scenario: SharedScenario, query: Static<T>) => lists.PlaceList,
): Command {
  const command = new Command(name)
    .description(`Write ${what}, as JSON. No server is needed.`)
    .argument('<scenario>', "A JSON file, a preset's name, or - for standard input.")
    .option('-o, --output <file>', 'Where to write.', '-')
    .addOption(seedOption())
    .action(async (source: string, flags: { output: string; seed?: number }) => {
      checkEnding(flags.output);
      const query = validator(schema, 'invalid-parameter')(pickFlags(schema, flags));
      const scenario = shareScenario(await readScenario(source, flags.seed));
      await writeOutput(flags.output, compute(scenario, open(scenario, query)), { inputs: [source] });
    });
  return addSchemaFlags(command, schema);
}

/** A generator, so that an output which cannot be written is refused before the work. */
async function* compute(scenario: SharedScenario, list: lists.PlaceList): AsyncGenerator<Uint8Array> {
  const pool = new Pool({ workers: 1, exclusive: true });
  try {
    printWarnings(await pool.job().run(checkScenario, scenario));
    yield* await list(pool.job());
  } finally {
    await pool.close();
  }
}

function checkEnding(path: string): void {
  const ending = extname(path).toLowerCase();
  if (ending === '.json' || ending === '') return;
  throw new InputError('invalid-parameter', `The output is JSON, and not a ${ending} file. End its name in .json.`);
}
