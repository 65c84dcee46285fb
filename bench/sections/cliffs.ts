import type { EngineOptions } from '../../src/engine/options.js';
import { randomStream } from '../../src/model/random.js';
import type { NodeInput } from '../../src/scenario/node-schema.js';
import type { ScenarioInput } from '../../src/scenario/schema.js';
import { figure, microseconds, milliseconds, table, times } from '../markdown.js';
import { createEngine, createWorld, floatsPerFrame, resolveScenario } from '../product.js';
import type { Section } from '../section.js';
import { withServer } from '../server.js';
import { cpuMs, secondsFor } from '../timing.js';

interface Scene {
  name: string;
  scenario: ScenarioInput;
  options?: EngineOptions;
}

interface Pair {
  neighbour: Scene;
  scene: Scene;
  /** Enough for several blocks. */
  frames: number;
}

const FIRST_FRAME = 1024;
const CAR = { id: 'car', positionM: [-100, -2], velocityMps: [27, 0] };
const RSU = { id: 'rsu', positionM: [0, 10, 5] };

const highway = (name: string, change: ScenarioInput, options?: EngineOptions): Scene => ({
  name,
  scenario: { preset: 'highway-v2i', seed: 1, ...change },
  options,
});

function parked(name: string, change: Partial<NodeInput>): Scene {
  const random = randomStream(1, 'jitter');
  const jitterM = () => 0.02 * (random.uniform() - 0.5);
  const timeS = Array.from({ length: 81 }, (_, k) => k / 10);
  const track = { timeS, positionM: timeS.map(() => [20 + jitterM(), 5 + jitterM(), 1.5]) };
  return highway(name, { nodes: [CAR, { id: 'parked', track, antennas: [{ pattern: 'sector' }], ...change }] });
}

function offRoad(distanceKm: number): Scene {
  const nodes = [CAR, RSU].map((node, k) => ({ ...node, positionM: [50 * k, 1000 * distanceKm] }));
  return highway(`diffuse paths ${distanceKm} km from the road`, { nodes }, { components: ['diffuse'] });
}

function band(name: string, carrierHz: number, subcarriers: number, bandHz: number, options?: EngineOptions): Scene {
  return highway(name, { radio: { carrierHz, subcarriers, subcarrierSpacingHz: bandHz / subcarriers } }, options);
}

function fewScatterers(name: string, subcarrierSpacingHz: number): Scene {
  return highway(name, { radio: { subcarriers: 101, subcarrierSpacingHz }, environment: { diffuse: { count: 200 } } });
}

function crowd(count: number): Scene {
  const environment = { static: { count }, mobile: { count } };
  return highway(`${figure(count)} static and as many mobile scatterers`, { environment });
}

function arrays(side: number): Scene {
  const nodes = [CAR, RSU].map((node) => ({ ...node, array: { rows: side, columns: side } }));
  return highway(`${side ** 2} × ${side ** 2} antennas`, { nodes });
}

function pairs(quick: boolean): Pair[] {
  const taps = { domain: 'taps' } as const;
  return [
    {
      neighbour: parked('with `headingDeg`', { headingDeg: 0 }),
      scene: parked('a parked sector antenna with 1 cm of jitter', {}),
      frames: 1024,
    },
    { neighbour: offRoad(5), scene: offRoad(30), frames: 4096 },
    {
      neighbour: band('over 264 MHz', 60e9, 512, 264e6, taps),
      scene: band('taps at 60 GHz over 2.64 GHz', 60e9, 512, 2.64e9, taps),
      frames: 64,
    },
    {
      neighbour: band('over 100 MHz', 5.9e9, 1024, 100e6),
      scene: band('1,024 subcarriers over 400 MHz', 5.9e9, 1024, 400e6),
      frames: 512,
    },
    {
      neighbour: fewScatterers('156 kHz apart', 156_250),
      scene: fewScatterers('101 subcarriers 70 MHz apart, 200 scatterers', 70e6),
      frames: 2048,
    },
    { neighbour: crowd(quick ? 1000 : 10_000), scene: crowd(quick ? 10_000 : 100_000), frames: 128 },
    { neighbour: arrays(2), scene: arrays(quick ? 4 : 8), frames: 16 },
  ];
}

/** From the scenario to its first frame, and for each frame of the whole run. */
function timed({ scenario, options }: Scene, frames: number) {
  const startMs = cpuMs();
  const engine = createEngine(createWorld(resolveScenario(scenario)), options);
  const out = new Float32Array(floatsPerFrame(engine.shape));
  const readyMs = cpuMs();
  const render = (done: number) => engine.render({ start: FIRST_FRAME + done, count: 1, stride: 1 }, out);
  render(0);
  const firstS = (cpuMs() - startMs) / 1000;
  for (let done = 1; done < frames; done++) render(done);
  return { firstS, frameS: (cpuMs() - readyMs) / 1000 / frames, floats: out.length };
}

/** A trace of vehicles that each have 2,000 points, as the body of a request. */
function trace(vehicles: number): string {
  const timeS = Array.from({ length: 2000 }, (_, k) => k / 10);
  const nodes = Array.from({ length: vehicles }, (_, k) => {
    const positionM = timeS.map((time) => [Math.round(2000 * time + 500 * k) / 100, -2.25]);
    return { id: `vehicle ${k}`, track: { timeS, positionM } };
  });
  return JSON.stringify({ seed: 1, durationS: 199, nodes, environment: { model: 'highway' } });
}

function postingS(vehicles: number): Promise<number> {
  const body = trace(vehicles);
  return withServer(({ url }) =>
    secondsFor(async () => {
      const response = await fetch(`${url}/v1/scenarios`, { method: 'POST', body });
      if (!response.ok) throw new Error(await response.text());
      await response.arrayBuffer();
    }),
  );
}

export const cliffs: Section = async (run) => {
  const rows = pairs(run.quick).flatMap(({ neighbour, scene, frames }) => {
    // Compiling would otherwise fall on whichever comes first.
    timed(neighbour, frames);
    const [near, far] = [neighbour, scene].map((one) => timed(one, frames));
    const row = (name: string, { firstS, frameS, floats }: typeof near) => [
      name,
      milliseconds(firstS),
      microseconds(frameS),
      figure(floats / 2),
    ];
    return [
      [...row(scene.name, far), times(far.frameS / near.frameS)],
      [...row(`*${neighbour.name}*`, near), ''],
    ];
  });
  const posts: string[][] = [];
  for (const vehicles of run.quick ? [100, 10] : [1000, 100])
    posts.push([figure(2000 * vehicles), milliseconds(await postingS(vehicles))]);
  return {
    title: 'Hard scenes beside their neighbours',
    blocks: [
      '`dpss` on the `highway-v2i` preset, in the time of one thread, once. Below each scene is its ordinary neighbour.',
      table(['scene', 'first frame', 'per frame', 'samples in a frame', 'over its neighbour'], rows),
      'Posting a trace to a new server, by the clock.',
      table(['track points', 'time'], posts),
    ],
    goals: [],
  };
};
