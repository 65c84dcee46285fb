import { Command } from 'commander';
import { ApplyOptionsSchema, validateSignalOptions } from '../engine/apply/options.js';
import { countSamples, latestStart, type SignalPlan } from '../engine/apply/signal.js';
import { checkStarts } from '../engine/apply/starts.js';
import { checkRecording, checkSampleRate } from '../formats/sigmf.js';
import { Pool } from '../pool/pool.js';
import { checkScenario } from '../pool/scenarios/scenario-jobs.js';
import { shareScenario } from '../pool/scenarios/shared-scenario.js';
import { openSignal } from '../pool/signals/signal-source.js';
import { InputError, type Warning } from '../scenario/errors.js';
import { elementsOf } from '../scenario/joint-ends.js';
import { availableCores } from '../server/cores.js';
import { inFile, readSignal, type SignalInput } from './apply-input.js';
import { joinSignals } from './apply-join.js';
import { writeSignal } from './apply-output.js';
import { detourTally } from './detours.js';
import { addSchemaFlags, numberFlag, pickFlags, seedOption, workersOption } from './flags.js';
import { progressBar } from './progress.js';
import { printWarnings } from './report.js';
import { readScenario } from './scenario-file.js';

interface Flags {
  output: string;
  sampleRateHz?: number;
  seed?: number;
  workers?: number;
}

/** These are about OFDM symbols, of which a signal knows nothing. */
const FRAME_WARNINGS = ['delay-beyond-symbol', 'symbols-overlap'];

export function applyCommand(): Command {
  const command = new Command('apply')
    .description('Pass IQ samples through the channel.')
    .argument('<scenario>', "A JSON file, a preset's name, or - for standard input.")
    .argument('<input>', 'Raw cf32, a .sigmf-meta or .sigmf-data file, a .sigmf archive, or - for standard input.')
    .argument('[more...]', 'With --and-tx: one input for each transmitter, unless the first holds the elements of all.')
    .requiredOption('-o, --output <file>', 'SigMF by its ending, or else raw cf32; - is standard output.')
    .option('--sample-rate-hz <number>', "The input's sample rate, to check it against the scenario's.", numberFlag)
    .addOption(workersOption())
    .addOption(seedOption());
  return addSchemaFlags(command, ApplyOptionsSchema).action(apply);
}

async function apply(scenarioSource: string, firstPath: string, morePaths: string[], flags: Flags): Promise<void> {
  const paths = [firstPath, ...morePaths];
  const given = pickFlags(ApplyOptionsSchema, flags);
  checkInputs(scenarioSource, paths, [given.tx].flat().length);
  // Files of their own are moved to their starts as they are read, so that no start is too late for the memory.
  const { startSample } = validateSignalOptions({ startSample: given.startSample });
  const separate = paths.length > 1;
  if (separate) checkStarts(paths.length, startSample);
  const scenario = await readScenario(scenarioSource, flags.seed);
  const shared = shareScenario(scenario);
  const inputs: SignalInput[] = [];
  const detours = detourTally();
  const pool = new Pool({ workers: flags.workers ?? availableCores(), exclusive: true, onTaskDone: detours.add });
  try {
    for (const path of paths) inputs.push(await readSignal(path));
    const [{ plan, options, run }, warnings] = await Promise.all([
      openSignal(pool, shared, { ...given, startSample: separate ? undefined : startSample }),
      pool.job().run(checkScenario, shared),
    ]);
    printWarnings(warnings.filter(({ code }) => !FRAME_WARNINGS.includes(code)));
    const { carrierHz } = scenario.radio;
    if (flags.sampleRateHz !== undefined) checkSampleRate('--sample-rate-hz', flags.sampleRateHz, plan);
    const check = (input: SignalInput, own: SignalPlan) => recordingWarnings(input, own, carrierHz, flags.sampleRateHz);

    let signal: Pick<SignalInput, 'chunks' | 'byteLength'> = inputs[0];
    if (separate) {
      const parts = elementsOf(scenario, options.tx).map((tx, node) => {
        return { path: paths[node], input: inputs[node], plan: { ...plan, tx }, startSample: startSample?.[node] ?? 0 };
      });
      for (const { path, input, plan: own } of parts) {
        const found = inFile(path, () => check(input, own));
        printWarnings(found.map(({ code, message }) => ({ code, message: `"${path}": ${message}` })));
      }
      signal = joinSignals(parts);
    } else {
      printWarnings(check(inputs[0], plan));
    }

    const samples =
      signal.byteLength === undefined ? undefined : countSamples(plan, signal.byteLength) + latestStart(plan);
    await writeSignal(flags.output, {
      chunks: withProgress(run.through(signal.chunks), samples, 8 * plan.rx),
      byteLength: samples === undefined ? undefined : samples * 8 * plan.rx,
      inputs: [scenarioSource, ...inputs.flatMap((input) => input.paths)],
      recording: {
        layout: plan,
        carrierHz,
        // After a late start, its captures and annotations would mark the wrong samples.
        source: startSample?.[0] ? undefined : inputs[0].metadata,
        provenance: { scenario_id: shared.id, seed: scenario.seed, parameters: { ...options, startSample } },
      },
    });
    detours.print();
  } finally {
    for (const input of inputs) input.close?.();
    await pool.close();
  }
}

function checkInputs(scenarioSource: string, paths: string[], transmitters: number): void {
  if ([scenarioSource, ...paths].filter((path) => path === '-').length > 1) {
    const message = 'Standard input can hold the scenario or one signal. Name a file for the others.';
    throw new InputError('invalid-parameter', message);
  }
  if (paths.length > 1 && paths.length !== transmitters) {
    const message = `There are ${paths.length} inputs. Name a node for each with --tx and --and-tx, in the same order.`;
    throw new InputError('invalid-parameter', message);
  }
}

/** Refuses a recording that does not fit the link. */
function recordingWarnings(input: SignalInput, plan: SignalPlan, carrierHz: number, statedRateHz?: number): Warning[] {
  const { metadata, warnings = [] } = input;
  if (!metadata) return warnings;
  const found = [...warnings, ...checkRecording(metadata, plan, carrierHz)];
  if ((statedRateHz ?? metadata.global['core:sample_rate']) !== undefined) return found;
  const message = `The recording states no core:sample_rate, so it is taken to be ${plan.sampleRateHz} Hz.`;
  return [...found, { code: 'assumed-sample-rate', message }];
}

async function* withProgress(chunks: AsyncIterable<Uint8Array>, samples: number | undefined, sampleBytes: number) {
  const progress = samples ? progressBar(samples, 'samples') : undefined;
  try {
    for await (const chunk of chunks) {
      yield chunk;
      progress?.advance(chunk.length / sampleBytes);
    }
  } finally {
    progress?.stop();
  }
}
