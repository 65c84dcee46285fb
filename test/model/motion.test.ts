import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createMotion, type Motion } from '../../src/model/motion/motion.js';
import { resolveScenario } from '../../src/scenario/resolve.js';
import type { NodeInput, Track } from '../../src/scenario/schema.js';

function motionOf(node: Omit<NodeInput, 'id'>): Motion {
  const nodes = [
    { id: 'car', ...node },
    { id: 'rsu', positionM: [0, 0] },
  ];
  return createMotion(resolveScenario({ durationS: 1, nodes, environment: { model: 'empty' } }).nodes[0]);
}

const position = (motion: Motion, timeS: number) => [...motion.positionM(timeS, new Float64Array(3))];
const velocity = (motion: Motion, timeS: number) => [...motion.velocityMps(timeS, new Float64Array(3))];
const apart = (a: number[], b: number[]) => Math.hypot(...a.map((value, axis) => value - (b[axis] ?? 0)));
const between = (from: number, to: number, steps: number) =>
  Array.from({ length: steps + 1 }, (_, k) => from + ((to - from) * k) / steps);
const worst = (times: number[], error: (timeS: number) => number) => Math.max(...times.map(error));
const turnedRad = (a: number, b: number) => Math.abs(Math.atan2(Math.sin(a - b), Math.cos(a - b)));

type Course = (timeS: number) => number[];
function sampled(timeS: number[], where: Course, how?: Course): Track {
  return { timeS, positionM: timeS.map(where), ...(how && { velocityMps: timeS.map(how) }) };
}

/** The `order`-th derivative of one piece, from the published coefficients. */
function derivative({ pieces }: Motion, piece: number, order: number, timeS: number): number[] {
  return [0, 1, 2].map((axis) => {
    let terms = [...pieces.coefficients(piece).subarray((piece * 3 + axis) * 6, (piece * 3 + axis + 1) * 6)];
    for (let k = 0; k < order; k++) terms = terms.slice(1).map((term, power) => term * (power + 1));
    return terms.reduce((sum, term, power) => sum + term * (timeS - pieces.startS[piece]) ** power, 0);
  });
}

describe('a straight mover', () => {
  it('is at its position plus velocity times time, at any time', () => {
    const motion = motionOf({ positionM: [1, 2, 3], velocityMps: [-3, 3, 0.5] });
    expect(position(motion, -10)).toEqual([31, -28, -2]);
    expect(velocity(motion, 99)).toEqual([-3, 3, 0.5]);
    expect([motion.fromS, motion.toS]).toEqual([-Infinity, Infinity]);
  });

  it.each([
    [{ velocityMps: [-3, 3] }, 135],
    [{ velocityMps: [0, -1] }, -90],
    [{ velocityMps: [-0, 0, 2] }, 0],
    [{}, 0],
    [{ velocityMps: [5, 0], headingDeg: 60 }, 60],
  ])('with %j heads %d°', (node, headingDeg) => {
    expect(motionOf({ positionM: [0, 0], ...node }).headingRad(1)).toBeCloseTo((headingDeg * Math.PI) / 180, 14);
  });
});

describe.each([
  ['stated', true],
  ['derived', false],
])('a track with %s velocities', (_, stated) => {
  const follow = (timeS: number[], where: Course, how: Course) =>
    motionOf({ track: sampled(timeS, where, stated ? how : undefined) });

  it('reproduces even acceleration from rest, however uneven the steps', () => {
    const where: Course = (t) => [0.6 * t * t, -0.8 * t * t];
    const how: Course = (t) => [1.2 * t, -1.6 * t];
    const motion = follow([0, 1, 1.001, 6, 6.1, 6.2, 20], where, how);
    const times = between(0, 20, 500);
    expect(worst(times, (t) => apart(position(motion, t), where(t)))).toBeLessThan(1e-8);
    expect(worst(times, (t) => apart(velocity(motion, t), how(t)))).toBeLessThan(1e-8);
    expect(worst(times, (t) => turnedRad(motion.headingRad(t), Math.atan2(-4, 3)))).toBeLessThan(1e-9);
  });

  it('follows a roundabout to 0.1 Hz of Doppler at 5.9 GHz, from points half a second apart', () => {
    const where: Course = (t) => [25 * Math.cos(0.4 * t), 25 * Math.sin(0.4 * t)];
    const how: Course = (t) => [-10 * Math.sin(0.4 * t), 10 * Math.cos(0.4 * t)];
    const motion = follow(between(0, 20, 40), where, how);
    const times = between(2, 18, 777);
    expect(worst(times, (t) => apart(velocity(motion, t), how(t))) * 19.68).toBeLessThan(0.1);
    expect(worst(times, (t) => turnedRad(motion.headingRad(t), 0.4 * t + Math.PI / 2))).toBeLessThan(1e-4);
  });

  it('brakes, stands exactly still with its heading, and leaves in another direction', () => {
    const where: Course = (t) => (t < 5 ? [0, -2 * (5 - t) ** 2] : [-(Math.max(0, t - 9) ** 2), 0]);
    const how: Course = (t) => (t < 5 ? [0, 4 * (5 - t)] : [-2 * Math.max(0, t - 9), 0]);
    const motion = follow(between(0, 14, 14), where, how);
    for (const t of between(5, 9, 37)) {
      expect([...position(motion, t), ...velocity(motion, t)]).toEqual([0, 0, 0, 0, 0, 0]);
      expect(motion.headingRad(t)).toBe(Math.PI / 2);
    }
    expect(motion.headingRad(5 - 1e-13)).toBe(Math.PI / 2);
    expect(motion.headingRad(9 + 1e-13)).toBe(Math.PI);
    // No Doppler step: in a millisecond the speed changes by no more than 1.5 times the true braking.
    const change = (t: number) => apart(velocity(motion, t), velocity(motion, t + 1e-3)) / 1e-3;
    expect(worst(between(0, 13.999, 13_999), change)).toBeLessThan(6);
    expect(worst(between(0, 4, 50), (t) => apart(velocity(motion, t), how(t)))).toBeLessThan(1e-9);
  });

  it('reverses without passing its turning point', () => {
    const motion = follow(
      between(0, 6, 6),
      (t) => [9 - (t - 3) ** 2, 0],
      (t) => [6 - 2 * t, 0],
    );
    expect(worst(between(0, 6, 600), (t) => position(motion, t)[0])).toBeCloseTo(9, 12);
    expect([2.999, 3, 3.001].map((t) => motion.headingRad(t))).toEqual([0, 0, Math.PI]);
  });
});

describe('a track', () => {
  it('of two points is a straight drive', () => {
    const motion = motionOf({
      track: {
        timeS: [2, 6],
        positionM: [
          [0, 0],
          [40, 8, 4],
        ],
      },
    });
    expect(position(motion, 3)).toEqual([10, 2, 1]);
    expect([motion.fromS, motion.toS]).toEqual([2, 6]);
  });

  it('comes to rest between two points when its stated speed says so', () => {
    // Braking at 4 m/s² from 9.2 m/s ends at 2.3 s.
    const left = (t: number) => Math.max(0, 2.3 - t);
    const motion = motionOf({
      track: sampled(
        [0, 1, 2, 3, 4],
        (t) => [-2 * left(t) ** 2, 0],
        (t) => [4 * left(t), 0],
      ),
    });
    expect(velocity(motion, 2)[0]).toBeCloseTo(1.2, 12);
    expect(worst(between(0, 4, 400), (t) => Math.abs(velocity(motion, t)[0] - 4 * left(t)))).toBeLessThan(0.15);
    expect(position(motion, 2.35)).toEqual([0, 0, 0]);
  });

  it('keeps stated velocities through a sharp dip in speed', () => {
    const motion = motionOf({
      track: {
        timeS: [0, 1],
        positionM: [
          [0, 0],
          [4, 0],
        ],
        velocityMps: [
          [10, 0],
          [10, 0],
        ],
      },
    });
    expect([0, 1].map((t) => velocity(motion, t)[0])).toEqual([10, 10]);
    expect(velocity(motion, 0.5)[0]).toBeCloseTo(1, 12);
  });

  it('starts with the heading that it will first have, and keeps it while it only climbs', () => {
    const positionM = [
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 5],
      [3, 3, 5],
      [6, 6, 5],
      [6, 6, 9],
    ];
    const motion = motionOf({ track: { timeS: [0, 1, 2, 3, 4, 5], positionM } });
    expect(worst(between(0, 5, 100), (t) => turnedRad(motion.headingRad(t), Math.PI / 4))).toBeLessThan(1e-15);
  });

  it('heads along +x if it never moves, and where it is told to if headingDeg is given', () => {
    expect(motionOf({ track: sampled([0, 1, 2], () => [4, 4]) }).headingRad(1.5)).toBe(0);
    expect(motionOf({ track: sampled([0, 1, 2], (t) => [t, t * t]), headingDeg: 180 }).headingRad(1)).toBe(Math.PI);
  });

  it('keeps its heading up to a stop at map coordinates', () => {
    const where: Course = (t) => [388_096 - 1.2 * Math.max(0, 4 - t) ** 2, 3_948_996 - 0.5 * Math.max(0, 4 - t) ** 2];
    const motion = motionOf({ track: sampled(between(0, 6, 60), where) });
    const times = [3.9, 3.999, 4 - 1e-9, 4 - 1e-14, 4, 5, 6];
    expect(worst(times, (t) => turnedRad(motion.headingRad(t), Math.atan2(5, 12)))).toBeLessThan(1e-6);
  });
});

describe('random tracks, with steps from 10 ms to 100 s and stops', () => {
  const step = fc.record({
    seconds: fc.integer({ min: -20, max: 20 }).map((tenths) => 10 ** (tenths / 10)),
    speedMps: fc.oneof(
      fc.constant(0),
      fc.integer({ min: 1, max: 4000 }).map((cms) => cms / 100),
      fc.constant(20),
    ),
    turnRad: fc.integer({ min: -150, max: 150 }).map((hundredths) => hundredths / 100),
    statedMps: fc.integer({ min: 0, max: 40 }),
  });
  const steps = fc.array(step, { minLength: 1, maxLength: 10 });

  function check(property: (track: Track, motion: Motion) => void, turning: number) {
    const run = fc.property(steps, fc.boolean(), (legs, stated) => {
      const track = { timeS: [5], positionM: [[0, 0]] };
      const velocityMps = [];
      let directionRad = 0;
      for (const { seconds, speedMps, turnRad, statedMps } of legs) {
        const [x, y] = track.positionM[track.positionM.length - 1];
        const midwayRad = directionRad + (turning * turnRad) / 2;
        directionRad += turning * turnRad;
        velocityMps.push([statedMps * Math.cos(midwayRad), statedMps * Math.sin(midwayRad)]);
        track.timeS.push(track.timeS[track.timeS.length - 1] + seconds);
        track.positionM.push([
          x + speedMps * seconds * Math.cos(directionRad),
          y + speedMps * seconds * Math.sin(directionRad),
        ]);
      }
      velocityMps.push([0, 0]);
      property(track, motionOf({ track: stated ? { ...track, velocityMps } : track }));
    });
    fc.assert(run, { seed: 4, numRuns: 150 });
  }

  it('pass through their points with continuous velocity and acceleration', () => {
    check((track, motion) => {
      expect(Math.max(...track.timeS.map((t, i) => apart(position(motion, t), track.positionM[i])))).toBeLessThan(1e-8);
      for (const [before, timeS] of motion.pieces.startS.subarray(1).entries()) {
        for (const order of [0, 1, 2]) {
          const [left, right] = [before, before + 1].map((piece) => derivative(motion, piece, order, timeS));
          expect(apart(left, right)).toBeLessThan(1e-7 * (1 + apart(right, [])));
        }
        expect(apart(derivative(motion, before, 1, timeS - 1e-6), velocity(motion, timeS - 1e-6))).toBeLessThan(1e-9);
      }
    }, 1);
  });

  it.each([0, 1])('never roll back or stray from the line between two points (turning: %d)', (turning) => {
    check(({ timeS, positionM }, motion) => {
      for (let i = 0; i + 1 < timeS.length; i++) {
        const [dx, dy] = [0, 1].map((axis) => positionM[i + 1][axis] - positionM[i][axis]);
        const lengthM = Math.hypot(dx, dy);
        const times = between(timeS[i], timeS[i + 1], 40);
        const backwards = (t: number) => -(velocity(motion, t)[0] * dx + velocity(motion, t)[1] * dy) / (lengthM || 1);
        const middle = [positionM[i][0] + dx / 2, positionM[i][1] + dy / 2];
        expect(worst(times, backwards)).toBeLessThan(1e-8);
        expect(worst(times, (t) => apart(position(motion, t), middle))).toBeLessThan(
          (0.5 + 0.25 * turning) * lengthM + 1e-8,
        );
      }
    }, turning);
  });

  it('head where they go', () => {
    check(({ timeS }, motion) => {
      const error = (t: number) => {
        const [vx, vy] = velocity(motion, t);
        return Math.hypot(vx, vy) > 1e-4 ? turnedRad(motion.headingRad(t), Math.atan2(vy, vx)) : 0;
      };
      expect(worst(between(timeS[0], timeS[timeS.length - 1], 100), error)).toBeLessThan(1e-6);
    }, 1);
  });
});

describe('a track that states its heading', () => {
  const degrees = (motion: Motion, timeS: number) => (motion.headingRad(timeS) * 180) / Math.PI;
  const line = (timeS: number[]) => sampled(timeS, (t) => [-2 * t, 0]);

  it('points that way while it backs up', () => {
    const motion = motionOf({ track: { ...line([0, 1, 2]), headingDeg: [0, 0, 0] } });
    expect([velocity(motion, 0.7)[0], motion.headingRad(0.7)]).toEqual([-2, 0]);
  });

  it.each([
    [350, 10, 0],
    [-170, 150, 170],
    [0, 180, 90],
    [0, -180, -90],
    [725, 15, 10],
  ])('turns from %d° to %d° by way of %d°', (from, to, middle) => {
    expect(degrees(motionOf({ track: { ...line([0, 2]), headingDeg: [from, to] } }), 1)).toBeCloseTo(middle, 9);
  });

  it('follows a smooth turn between its points', () => {
    const timeS = between(0, 4, 20);
    const trueDeg = (t: number) => 100 * t + 20 * Math.sin(t);
    const motion = motionOf({ track: { ...line(timeS), headingDeg: timeS.map((t) => trueDeg(t) % 360) } });
    const errorRad = (t: number) => turnedRad(motion.headingRad(t), (trueDeg(t) * Math.PI) / 180);
    expect(worst(between(0, 4, 400), errorRad)).toBeLessThan(2e-4);
  });

  it('does not swing before or after a turn', () => {
    const motion = motionOf({ track: { ...line([0, 1, 2, 3]), headingDeg: [0, 0, 90, 90] } });
    const headings = between(0, 3, 300).map((t) => degrees(motion, t));
    expect(headings).toEqual([...headings].sort((a, b) => a - b));
    expect([headings[99], headings[201]]).toEqual([0, 90]);
  });

  it('has ended its turn when it comes to rest inside a step', () => {
    const track = {
      timeS: [0, 10],
      positionM: [
        [0, 0],
        [5, 0],
      ],
      velocityMps: [
        [10, 0],
        [0, 0],
      ],
      headingDeg: [0, 20],
    };
    expect(degrees(motionOf({ track }), 2)).toBeCloseTo(20, 9);
  });

  it('needs a heading for each time, and no fixed one beside them', () => {
    expect(() => motionOf({ track: { ...line([0, 1, 2]), headingDeg: [0, 0] } })).toThrow(/headingDeg: has 2 entries/);
    expect(() => motionOf({ track: { ...line([0, 1]), headingDeg: [0, 0] }, headingDeg: 0 })).toThrow(/cannot go with/);
  });
});
