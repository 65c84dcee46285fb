/** Random scenarios that lean toward what is hard: near passes, stops, turns, nulls and odd grids. */
import fc from 'fast-check';
import { CDL_PROFILES } from '../../src/scenario/cdl-profiles.js';
import { TDL_PROFILES } from '../../src/scenario/tdl-profiles.js';

export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((k) => low + ((high - low) * k) / 1e6);
export const decades = (low, high) =>
  between(Math.log(low), Math.log(high)).map((x) => Math.min(high, Math.max(low, Math.exp(x))));
export const pick = (...values) => fc.noBias(fc.constantFrom(...values));
export const either = (...choices) => fc.noBias(fc.oneof(...choices));
export const some = (item, minLength, maxLength) => fc.noBias(fc.array(item, { minLength, maxLength, size: 'max' }));
export const signed = (size) => fc.tuple(size, pick(-1, 1)).map(([value, sign]) => value * sign);

const speedMps = either(pick(0, 500 / 3.6), between(0, 40), between(0, 500 / 3.6), decades(0.01, 10));
const angleRad = either(pick(0, Math.PI), between(-Math.PI, Math.PI));
export const velocityMps = fc
  .tuple(speedMps, angleRad, pick(0, 0, 0, 0.05))
  .map(([speed, angle, climb]) => [speed * Math.cos(angle), speed * Math.sin(angle), speed * climb]);
export const positionM = fc.tuple(signed(decades(0.3, 200)), either(pick(0), between(-20, 20)), pick(0, 0, 1.5, 6));

const radio = fc
  .record({
    carrierHz: either(pick(5.9e9), decades(700e6, 60e9)),
    subcarriers: pick(1, 2, 7, 12, 33, 64, 64, 301),
    subcarrierSpacingHz: either(pick(156_250), decades(15e3, 2e6)),
    symbolsPerFrame: pick(1, 2, 5, 14, 14, 37, 70),
    symbolPeriodS: either(pick(8e-6), decades(1e-6, 1e-4)),
    gap: either(pick(1), pick(1), between(1, 3), decades(1, 100)),
    delayReference: pick('los', 'los', 'absolute'),
  })
  .map(({ gap, ...given }) => ({
    ...given,
    symbolsPerFrame: given.subcarriers > 64 ? Math.min(14, given.symbolsPerFrame) : given.symbolsPerFrame,
    framePeriodS: gap * given.symbolsPerFrame * given.symbolPeriodS,
  }));

const cut = some(between(0, 30), 3, 36).map((lossDb) => ({
  angleDeg: lossDb.map((_, k) => (360 * k) / lossDb.length),
  lossDb,
}));
export const pattern = either(
  pick('isotropic', 'dipole', 'sector', 'sector'),
  fc.record({ peakGainDbi: between(0, 18), horizontal: cut, vertical: cut }),
);
export const offsetM = either(
  pick([0, 0, 0]),
  fc.tuple(pick(0), between(-0.1, 0.1), pick(0)),
  fc.tuple(between(-3, 3), between(-1, 1), between(0, 2)),
);

/** Legs of a drive, each with a speed, a turn and a duration. A speed of 0 is a stop. */
export const track = fc
  .tuple(
    positionM,
    angleRad,
    some(
      fc.tuple(either(pick(0), between(0, 40), between(10, 12)), either(pick(0), between(-1.5, 1.5)), decades(0.1, 2)),
      2,
      8,
    ),
  )
  .map(([startM, firstRad, legs]) => {
    const [timeS, points] = [[0], [startM]];
    let headingRad = firstRad;
    for (const [speed, turnRad, spanS] of legs) {
      const [x, y, z] = points.at(-1);
      headingRad += turnRad;
      points.push([x + speed * spanS * Math.cos(headingRad), y + speed * spanS * Math.sin(headingRad), z]);
      timeS.push(timeS.at(-1) + spanS);
    }
    return { timeS, positionM: points };
  });

/** The body points anywhere: it backs up, slides, holds its heading in a bend, and turns on the spot. */
export const steered = fc
  .tuple(track, angleRad, some(either(pick(0), signed(decades(0.01, 180)), between(-40, 40)), 9, 9))
  .map(([given, firstRad, turnsDeg]) => {
    const turnedDeg = (point) => turnsDeg.slice(0, point).reduce((sum, turnDeg) => sum + turnDeg, 0);
    return { ...given, headingDeg: given.timeS.map((_, i) => ((firstRad * 180) / Math.PI + turnedDeg(i)) % 360) };
  });

const scatterer = fc.record({
  kind: pick('static', 'mobile', 'diffuse'),
  positionM,
  velocityMps: either(pick([0, 0, 0]), velocityMps),
  gain: fc.tuple(signed(decades(1e-4, 1)), between(-0.01, 0.01)),
  exponent: either(pick(0, 2), between(0, 6)),
  law: pick('path-length', 'distance-product'),
});

const environment = fc.record({
  model: pick('highway', 'highway', 'rural', 'empty'),
  shadowing: pick(true, false),
  los: fc.record({ enabled: pick(true, true, false) }),
  road: decades(20, 2000).map((halfM) => ({
    centerlineM: [
      [-halfM, 0],
      [halfM, 0],
    ],
  })),
  static: fc.record({ count: pick(0, 3) }),
  mobile: fc.record({ count: pick(0, 3) }),
  diffuse: fc.record({
    count: pick(0, 10, 150, 400),
    law: pick('path-length', 'distance-product'),
    offsetM: either(pick(13.5), between(3, 30)),
  }),
  scatterers: some(scatterer, 0, 3),
});

const options = fc.record({
  tolerance: either(pick(2 ** -15, 1e-5), decades(1e-5, 0.1)),
  components: either(pick(['los', 'static', 'mobile', 'diffuse']), pick(['diffuse'], ['los'], ['static', 'mobile'])),
  normalize: pick('none', 'none', 'power'),
  taps: pick(false, false, false, true),
  maxDelayS: decades(1e-8, 1e-6),
});

/** Scenarios with options, and `places`: where in the drive to look, from 0 to 1. */
export function cases(node, world = environment) {
  return fc
    .record({
      seed: fc.nat(),
      radio,
      tx: node,
      rx: node,
      environment: world,
      options,
      places: some(between(0, 1), 3, 3),
    })
    .map(({ tx, rx, places, options: { taps, maxDelayS, ...rest }, ...given }) => {
      const durationS = Math.max(
        given.radio.framePeriodS,
        Math.min(4, ...[tx, rx].map((end) => end.track?.timeS.at(-1) ?? 4)),
      );
      const frameS = given.radio.symbolsPerFrame * given.radio.symbolPeriodS;
      return {
        input: {
          ...given,
          durationS: given.radio.framePeriodS > 0.2 ? frameS : durationS,
          nodes: [
            { id: 'a', ...tx },
            { id: 'b', ...rx },
          ],
        },
        options: { ...rest, ...(taps && { domain: 'taps', maxDelayS }) },
        places,
      };
    });
}

export const straight = fc.record({ positionM, velocityMps });
const following = either(fc.record({ track }), fc.record({ track }), straight);
export const withAntennas = (node, antenna, most) =>
  fc.tuple(node, some(antenna, 1, most)).map(([given, antennas]) => ({ ...given, antennas }));
const patterned = fc.record({ offsetM, azimuthDeg: between(-180, 180), pattern });
const tilted = fc.record({
  offsetM,
  azimuthDeg: between(-180, 180),
  pattern,
  tiltDeg: either(pick(90, -90, 10), between(-90, 90)),
});
const profile = pick(...Object.keys(TDL_PROFILES)).map((name) => ({ model: 'tdl', profile: name }));

const PASS_S = 2;

/** The transmitter passes the receiver, or a scatterer, at a hair's breadth; the places lie around that instant. */
const nearMisses = fc
  .tuple(
    cases(either(straight, withAntennas(straight, patterned, 2))),
    either(pick(0, 1), decades(1e-4, 3)),
    pick(true, false),
    some(either(pick(0), signed(decades(1e-4, 0.2))), 3, 3),
  )
  .map(([{ input, ...rest }, missM, ofScatterer, offsetsS]) => {
    const [tx, rx] = input.nodes;
    const other = (ofScatterer && input.environment.scatterers[0]) || rx;
    const startM = other.positionM.map(
      (m, axis) => m + (other.velocityMps[axis] - tx.velocityMps[axis]) * PASS_S + (axis === 1 ? missM : 0),
    );
    const places = offsetsS.map((offsetS) => (PASS_S + offsetS) / 4);
    return { ...rest, input: { ...input, nodes: [{ ...tx, positionM: startM }, rx] }, places };
  });

/** The places lie around the points of a track, where it starts, stops and changes its curve. */
const atTrackPoints = (node) =>
  fc.tuple(cases(node), some(either(pick(0), signed(decades(1e-4, 0.2))), 3, 3)).map(([given, offsetsS]) => {
    const { nodes, durationS } = given.input;
    const timeS = (nodes[0].track ?? nodes[1].track)?.timeS.filter((time) => time <= durationS) ?? [1];
    const nearS = (place, k) => timeS[Math.floor(place * (timeS.length - 0.5))] + offsetsS[k];
    return {
      ...given,
      places: given.places.map((place, k) => (k === 0 ? place : Math.max(0, Math.min(1, nearS(place, k) / durationS)))),
    };
  });

/** Enough distant vehicles and signs to be bundled by their Doppler shifts. */
const busyRoad = fc.record({
  model: pick('highway', 'rural'),
  road: decades(500, 10_000).map((halfM) => ({
    centerlineM: [
      [-halfM, 0],
      [halfM, 0],
    ],
  })),
  static: fc.record({ count: pick(0, 60) }),
  mobile: fc.record({ count: pick(0, 120, 120) }),
  diffuse: fc.record({ count: pick(0, 200) }),
});

/** So many that the calm ones are bounded once for the short cells that the others take. */
const crowdedRoad = fc.record({
  model: pick('highway'),
  static: fc.record({ count: pick(0, 300) }),
  mobile: fc.record({ count: pick(400) }),
  diffuse: fc.record({ count: pick(0, 100) }),
});

/** Keeps the reference quick. */
export const smallGrid = ({ subcarriers, symbolsPerFrame }) => ({
  subcarriers: Math.min(12, subcarriers),
  symbolsPerFrame: Math.min(5, symbolsPerFrame),
});

/** Full leaves under several levels of groups. */
const denseStrips = fc
  .tuple(cases(either(straight, following, withAntennas(following, fc.record({ offsetM }), 2))), pick(1500, 5000))
  .map(([{ input, ...rest }, count]) => {
    const { radio, environment } = input;
    const dense = { ...environment, diffuse: { ...environment.diffuse, count } };
    return { ...rest, input: { ...input, radio: { ...radio, ...smallGrid(radio) }, environment: dense } };
  });

/** Few and round values, so that things coincide exactly, as they do in scenes that people write by hand. */
const round = {
  placeM: fc.tuple(pick(0, 0, 1, -20, 40), pick(0, 0, 1, 10), pick(0, 0, 0, 1, 10)),
  velocityMps: pick([0, 0, 0], [0, 0, 0], [10, 0, 0], [10, 0, 0], [-10, 0, 0], [0, 10, 0], [0, 0, 1]),
  offsetM: pick([0, 0, 0], [0, 0, 0], [0, 0, 1], [0, 0, -1], [1, 0, 0], [-1, 0, 0], [0, 0.025, 0], [0, 30, 0]),
};
const parked = round.placeM.map((placeM) => ({ timeS: [0, 2, 4], positionM: [placeM, placeM, placeM] }));
const roundNode = fc
  .tuple(
    withAntennas(
      either(
        fc.record({ positionM: round.placeM, velocityMps: round.velocityMps }),
        fc.record({ positionM: round.placeM, velocityMps: round.velocityMps }),
        fc.record({ track: either(parked, track) }),
      ),
      fc.record({
        offsetM: round.offsetM,
        azimuthDeg: pick(0, 90, 180),
        pattern: pick('isotropic', 'isotropic', 'isotropic', 'dipole', 'sector'),
      }),
      5,
    ),
    pick({}, {}, { headingDeg: 0 }, { headingDeg: 90 }),
  )
  .map(([node, heading]) => ({ ...node, ...heading }));
const roundScatterers = fc
  .tuple(
    fc.record({
      kind: pick('static', 'mobile', 'diffuse'),
      positionM: round.placeM,
      velocityMps: round.velocityMps,
      gain: pick([1, 0], [-1, 0], [0, 0], [0, 1e-3]),
      exponent: pick(0, 2, 4),
      law: pick('path-length', 'distance-product'),
    }),
    pick(1, 1, 20),
    pick([0, 0, 0], [1, 0, 0], [0, 0, 1]),
  )
  .map(([first, length, stepM]) =>
    Array.from({ length }, (_, k) => ({ ...first, positionM: first.positionM.map((m, axis) => m + k * stepM[axis]) })),
  );
const roundWorld = fc.record({
  model: pick('empty', 'empty', 'rural'),
  shadowing: pick(true, false),
  los: fc.record({ enabled: pick(true, false), exponent: pick(0, 2) }),
  static: fc.record({ count: pick(0, 1) }),
  diffuse: fc.record({ count: pick(0, 1, 40), offsetM: pick(0, 10), widthM: pick(0, 5) }),
  scatterers: some(roundScatterers, 0, 2).map((runs) => runs.flat()),
});
const coincidences = fc
  .tuple(cases(roundNode, roundWorld), pick({}, { tx: 'b', rx: 'a' }), pick(0, 0.5, 1))
  .map(([{ input, options, places }, link, place]) => ({
    input: { ...input, radio: { ...input.radio, ...smallGrid(input.radio) } },
    options: { ...options, ...link },
    places: [place, places[0]],
  }));

const slanted = fc
  .tuple(either(fc.record({ offsetM }), patterned, tilted), pick(0, 0, 45, -45, 90))
  .map(([antenna, polarization]) => ({ ...antenna, polarization }));
const updateS = either(pick(0.1), decades(1e-3, 1));
const clusters = fc.record({
  model: pick('cdl'),
  profile: pick(...Object.keys(CDL_PROFILES)),
  scattererSpeedMps: pick(0, 0, 30),
  updateS,
});
const drop = fc.record({ model: pick('tr37885'), setting: pick('highway', 'urban'), truckShare: pick(0, 1), updateS });
const ownTaps = fc.record({
  model: pick('tdl'),
  correlation: pick('low', 'medium', 'high'),
  taps: some(
    fc.record({
      delayS: either(pick(0), decades(1e-9, 1e-5)),
      powerDb: between(-40, 0),
      spectrum: pick('jakes', 'flat', 'halfBathtub', 'ray'),
      dopplerHz: either(pick(0), signed(decades(1, 5000))),
    }),
    1,
    4,
  ),
});
const ownPaths = fc.record({
  model: pick('paths'),
  timeS: pick(0, 2),
  paths: some(
    fc.record({
      kind: pick('los', 'static', 'diffuse'),
      delayS: either(pick(0), decades(1e-9, 1e-5)),
      dopplerHz: either(pick(0), signed(decades(1, 5000))),
      gain: fc.tuple(signed(decades(1e-9, 1)), pick(0, 1e-6)),
      departureAzimuthDeg: between(-180, 180),
      arrivalAzimuthDeg: between(-180, 180),
      arrivalElevationDeg: pick(0, 90, -20),
    }),
    0,
    150,
  ),
});

/** One of the places lies on an update, where the channel may jump. */
const ofTones = (world) =>
  cases(withAntennas(either(straight, following), slanted, 2), world).map(({ input, options, places }) => {
    const { durationS, environment, radio } = input;
    const updateS = environment.updateS ?? durationS;
    const onUpdate = (Math.floor((places[0] * durationS) / updateS) * updateS + radio.framePeriodS / 2) / durationS;
    return {
      input: { ...input, radio: { ...radio, symbolsPerFrame: Math.min(14, radio.symbolsPerFrame) } },
      options,
      places: [Math.min(1, onUpdate), places[1]],
    };
  });

/** The same cases on a band of 100 MHz to 7 GHz, where paths are summed on a grid of delays. */
export const onWideBands = (scenes) =>
  fc.tuple(scenes, decades(1e8, 7e9), pick(101, 256, 440)).map(([{ input, options, places }, bandHz, subcarriers]) => {
    const symbolsPerFrame = Math.min(2, input.radio.symbolsPerFrame);
    const carrierHz = Math.max(bandHz, input.radio.carrierHz);
    const radio = {
      ...input.radio,
      carrierHz,
      subcarriers,
      subcarrierSpacingHz: bandHz / subcarriers,
      symbolsPerFrame,
    };
    const taps = options.domain && { maxDelayS: Math.min(options.maxDelayS, 400 / bandHz) };
    return { input: { ...input, radio }, options: { ...options, ...taps }, places };
  });

export const SCENES = {
  'wide bands': onWideBands(
    either(nearMisses, cases(withAntennas(following, patterned, 2)), cases(straight, busyRoad)),
  ),
  'clustered delay lines': ofTones(clusters),
  'drops of TR 37.885': ofTones(drop),
  'own taps and paths': ofTones(either(ownTaps, ownPaths)),
  coincidences,
  'dense strips': denseStrips,
  'busy roads': cases(either(straight, following), busyRoad),
  'crowded roads': cases(either(straight, following), crowdedRoad).map(({ input, ...rest }) => ({
    ...rest,
    input: {
      ...input,
      radio: { ...input.radio, subcarriers: 7, symbolsPerFrame: Math.min(2, input.radio.symbolsPerFrame) },
    },
  })),
  'near misses': nearMisses,
  'straight drives': cases(straight),
  arrays: cases(withAntennas(straight, fc.record({ offsetM }), 5)),
  patterns: cases(withAntennas(straight, patterned, 2)),
  tracks: atTrackPoints(following),
  'tilted patterns': cases(withAntennas(either(straight, following), tilted, 2)),
  'patterned arrays on tracks': atTrackPoints(withAntennas(following, patterned, 2)),
  'stated headings': atTrackPoints(
    withAntennas(fc.record({ track: steered }), either(patterned, fc.record({ offsetM })), 2),
  ),
  'tapped delay lines': cases(withAntennas(straight, fc.record({ offsetM }), 2), profile).map((given) => ({
    ...given,
    input: {
      ...given.input,
      radio: { ...given.input.radio, symbolsPerFrame: Math.min(14, given.input.radio.symbolsPerFrame) },
    },
  })),
};
