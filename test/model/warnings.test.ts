import { expect, test } from 'vitest';
import { scenarioWarnings } from '../../src/model/warnings/warnings.js';
import { PRESET_NAMES } from '../../src/scenario/schema.js';
import { AT_REST, C, counts, times, worldOf } from './scenes.js';

const [, rsu] = AT_REST;
const empty = { model: 'empty' };
const sparse = counts(0, 0, 10);
const late = (delayS: number, gain = [1, 0]) => ({
  environment: { ...empty, scatterers: [{ positionM: [(delayS * C) / 2, 0], gain }] },
});
const onTrack = (track: object) => ({ nodes: [{ id: 'bus', track }, rsu], environment: empty });
const at = (positionM: number[], road = {}) => ({
  nodes: [{ id: 'car', positionM }, rsu],
  environment: { ...sparse, road },
});
const uTurn = {
  centerlineM: [
    [0, 0],
    [100, 0],
    [100, 10],
    [-100, 10],
  ],
};
const tenths = times(11, (i) => i / 10);
const jitter = { timeS: tenths, positionM: times(11, (i) => [20 + 0.01 * (i % 2), 5]) };
const parked = (node: object) => ({ nodes: [{ id: 'bus', track: jitter, ...node }, rsu], environment: empty });
const sector = { antennas: [{ pattern: 'sector' }] };

test.each<[string, object]>([
  ...PRESET_NAMES.map((preset): [string, object] => [preset, { preset }]),
  ['a delay within the symbol', late(6.3e-6)],
  ['a late path too weak to notice', late(7e-6, [1e-6, 0])],
  ['a mast on the verge', at([250, 15, 5])],
  ['a node past one end, but on another stretch', at([-50, 10], uTurn)],
  ['a far node when nothing is generated', { ...at([9000, 0]), environment: empty }],
  ['hard braking', onTrack({ timeS: tenths, positionM: tenths.map((t) => [30 * t - 5 * t * t, 5]) })],
  ['jitter under an antenna that is the same all round', parked({})],
  ['jitter under a sector with a stated heading', parked({ ...sector, headingDeg: 0 })],
  ['a vertical element', { nodes: [{ id: 'car', positionM: [9, 0], antennas: [{ polarization: 'vertical' }] }, rsu] }],
  ['a sidelink grid', { radio: { preset: 'nr-sidelink-60khz' }, environment: empty }],
  ['a delay line without nodes', { nodes: [], environment: { model: 'tdl', profile: 'ETU' } }],
])('%s gets no warning', (_, input) => {
  expect(scenarioWarnings(worldOf(input))).toEqual([]);
});

test.each<[string, string, object]>([
  ['delay-beyond-symbol', 'as much as 7 µs late, beyond the symbol of 6.4 µs', late(7e-6)],
  ['delay-beyond-symbol', '9.66 µs', { environment: { model: 'tdl', profile: 'TDL-A', delaySpreadS: 1e-6 } }],
  [
    'delay-beyond-symbol',
    '10 µs',
    {
      nodes: [{ id: 'a', positionM: [0, 0], velocityMps: [C * 1e-7, 0] }, rsu],
      durationS: 100,
      radio: { delayReference: 'absolute' },
      environment: empty,
    },
  ],
  [
    'delay-before-taps',
    '7 samples',
    { nodes: [{ ...AT_REST[0], antennas: [{ offsetM: [200, 0] }] }, rsu], environment: empty },
  ],
  ['node-off-road', '"car" is off the road at 12.656 s', { preset: 'paper', durationS: 20, environment: sparse }],
  ['node-off-road', '"car" is off the road at 0 s,', at([251, 0])],
  ['node-off-road', '"car" is off the road at 0 s,', at([0, 17, 5])],
  [
    'node-off-road',
    '(as with 1 more node)',
    at([0, 0], {
      centerlineM: [
        [0, 50],
        [100, 50],
      ],
    }),
  ],
  [
    'track-too-short',
    'only from 0.25 to 1 s',
    onTrack({
      timeS: [0.25, 2],
      positionM: [
        [0, 5],
        [9, 5],
      ],
    }),
  ],
  [
    'track-too-short',
    'has no frames',
    onTrack({
      timeS: [5, 6],
      positionM: [
        [0, 5],
        [9, 5],
      ],
    }),
  ],
  [
    'rough-track',
    '"bus" needs more than 20 m/s² at 0.5 s',
    onTrack({ timeS: tenths, positionM: tenths.map((t) => [15 * t, t > 0.5 ? 8.2 : 5]) }),
  ],
  [
    'rough-track',
    'at 0 s',
    onTrack({
      timeS: [0, 1],
      positionM: [
        [0, 5],
        [0.44, 5],
      ],
      velocityMps: [
        [15, 0],
        [15, 0],
      ],
    }),
  ],
  [
    'polarization-ignored',
    '"car" has an element that is not vertical, but a measured road carries no polarisation',
    { nodes: [{ id: 'car', positionM: [9, 0], array: { polarization: 'cross' } }, rsu], environment: empty },
  ],
  ['heading-spins', '"bus" faces where it moves, and from 0.1 s', parked(sector)],
  ['heading-spins', 'Give headingDeg', parked({ antennas: [{ offsetM: [0.5, 0, 1.5] }] })],
  ['no-paths', 'the channel is 0', { environment: { ...empty, los: { enabled: false } } }],
  [
    'symbols-overlap',
    '8 µs apart, but at this subcarrier spacing an OFDM symbol lasts 66.7 µs',
    { radio: { subcarrierSpacingHz: 15e3 }, environment: empty },
  ],
])('%s: %s', (code, words, input) => {
  expect(scenarioWarnings(worldOf(input))).toEqual([{ code, message: expect.stringContaining(words) }]);
});

test('a road too long for the default density says so', () => {
  const road = {
    centerlineM: [
      [-125e3, 0],
      [125e3, 0],
    ],
  };
  const world = worldOf({ radio: { subcarrierSpacingHz: 100, symbolsPerFrame: 1 }, environment: { road } });
  expect(scenarioWarnings(world)).toEqual([
    { code: 'scatterers-thinned', message: expect.stringContaining('its diffuse scatterers lie further apart') },
  ]);
});
