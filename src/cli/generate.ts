import { extname } from 'node:path';
import { Command, Option } from 'commander';
import { JointOptionsSchema } from '../engine/joint-options.js';
import { FrameRangeSchema } from '../engine/options.js';
import { otherFormat } from '../formats/cf32.js';
import { FRAME_FORMATS, type FrameFormat } from '../formats/frame-formats.js';
import { encodeFrames, type FrameOutput } from '../pool/frames/frame-output.js';
import { openFrames } from '../pool/frames/frame-source.js';
import { Pool } from '../pool/pool.js';
import { checkScenario } from '../pool/scenarios/scenario-jobs.js';
import { shareScenario } from '../pool/scenarios/shared-scenario.js';
import { planSet } from '../pool/sets/seed-set.js';
import { InputError } from '../scenario/errors.js';
import { linksOf } from '../scenario/joint-ends.js';
import { LIMITS } from '../scenario/limits.js';
import { availableCores } from '../server/cores.js';
import { detourTally } from './detours.js';
import { adviseEngine } from './engine-advice.js';
import { addSchemaFlags, pickFlags, seedOption, wholeNumber, workersOption } from './flags.js';
import { writeSet } from './generate-set.js';
import { type Output, openOutput } from './output.js';
import { type Progress, progressBar } from './progress.js';
import { printWarnings } from './report.js';
import { readScenario } from './scenario-file.js';

interface GenerateFlags {
  output: string;
  format?: FrameFormat;
  engine?: string;
  workers?: number;
  seed?: number;
  seeds?: number;
  labels?: string | false;
}

const FORMAT_OF_ENDING: Record<string, FrameFormat> = { '.npy': 'npy', '.json': 'json', '.raw': 'raw', '.cf32': 'raw' };

export function generateCommand(): Command {
  const format = new Option('--format <name>', 'Default: by the ending (.npy, .json, .raw, .cf32), or else binary.');
  const command = new Command('generate')
    .description("Write a scenario's frames to a file, by default all of them. No server is needed.")
    .argument('<scenario>', "A JSON file, a preset's name, or - for standard input.")
    .requiredOption('-o, --output <file>', 'Where to write; - is standard output.')
    .addOption(format.choices(FRAME_FORMATS))
    .addOption(workersOption())
    .addOption(seedOption())
    .option(
      '--seeds <number>',
      'A data set of so many worlds, from --seed on. --count is then 1 by default.',
      wholeNumber(1, LIMITS.frames),
    )
    .option('--labels <file>', "The data set's labels, as .npy or .json. Default: beside the output, as .labels.npy.")
    .option('--no-labels', 'Writes none.')
    .action(generate);
  addSchemaFlags(command, FrameRangeSchema);
  return addSchemaFlags(command, JointOptionsSchema);
}

async function generate(source: string, flags: GenerateFlags): Promise<void> {
  const { seeds, labels } = flags;
  if (labels && seeds === undefined) {
    throw new InputError('invalid-parameter', 'Only a data set has labels. Add --seeds, which may be 1.');
  }
  const range = { ...(seeds && { count: 1 }), ...pickFlags(FrameRangeSchema, flags) };
  const format = flags.format ?? formatOfName(flags.output);
  const output = await openOutput(flags.output, { binary: format !== 'json', inputs: [source] });
  const detours = detourTally();
  // The threads start up while the scenario is read.
  const pool = new Pool({
    workers: flags.workers ?? availableCores(),
    exclusive: true,
    shortLivedWorlds: seeds !== undefined,
    onTaskDone: detours.add,
  });
  try {
    const read = await readScenario(source, flags.seed);
    const scenario = shareScenario(read);
    const [frames, warnings] = await Promise.all([
      openFrames(pool, scenario, pickFlags(JointOptionsSchema, flags), range),
      pool.job().run(checkScenario, scenario),
    ]);
    printWarnings(warnings);
    if (flags.engine === undefined) adviseEngine(read, frames.range, seeds);
    if (seeds === undefined) {
      const encoded = encodeFrames(frames, format);
      const progress = progressBar(frames.range.count, 'frames');
      await writeFrames(encoded, output, progress).finally(progress.stop);
      await output.commit();
    } else {
      const set = planSet(scenario, frames.options, frames.range, seeds);
      await writeSet(pool, set, frames, { output, path: flags.output, format, labels, inputs: [source] });
    }
    // Each link's engine counts its own frames.
    detours.print((seeds ?? 1) * frames.range.count * linksOf(frames.options).length);
  } finally {
    await output.discard();
    await pool.close();
  }
}

function formatOfName(path: string): FrameFormat {
  const ending = extname(path).toLowerCase();
  if (ending in FORMAT_OF_ENDING) return FORMAT_OF_ENDING[ending];
  if (!ending.startsWith('.sigmf') && !otherFormat(path, new Uint8Array(0))) return 'binary';
  throw new InputError(
    'invalid-parameter',
    `Frames are not written as ${ending} files. End the name in .npy, .json, .raw or .bin, or give --format.`,
  );
}

/** Where they can, the workers write their own frames, so that no byte passes through this thread. */
function writeFrames({ byteLength, writeTo, writeToFile }: FrameOutput, output: Output, progress: Progress) {
  if (!output.lend || !writeToFile || byteLength === undefined) return writeTo(output.write, progress.advance);
  return output.lend(byteLength, (fd) => writeToFile(fd, progress.advance));
}
