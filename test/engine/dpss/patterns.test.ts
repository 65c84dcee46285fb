import { expect, it } from 'vitest';
import { worldOf, worstShare } from '../frames.js';

const cut = (angleDeg) => ({ angleDeg, lossDb: angleDeg.map((_, k) => 25 * Math.sin(1.7 * k) ** 2) });
const CUTS = {
  'of one sample': cut([40]),
  'from −180°': cut([-180, -90, 0, 90]),
  'from −360°': cut([-360, -250, -31, -0.5]),
  'that crowds into two degrees': cut([...Array.from({ length: 40 }, (_, k) => -1 + k / 20), 100, 200]),
};
const ring = Array.from({ length: 24 }, (_, k) => ({
  positionM: [30 * Math.cos(k), 30 * Math.sin(k), 12 * Math.sin(3 * k)],
}));

it.each(Object.entries(CUTS))('dpss evaluates a pattern with a cut %s as geometry does', (_, given) => {
  for (const tiltDeg of [0, 35, -90]) {
    const pattern = { peakGainDbi: 3, horizontal: given, vertical: given };
    const world = worldOf({
      durationS: 1,
      radio: { subcarriers: 4, symbolsPerFrame: 2, framePeriodS: 1e-3 },
      nodes: [
        { id: 'a', positionM: [-9, 0.05], velocityMps: [20, 0], antennas: [{ pattern, tiltDeg }] },
        { id: 'b', positionM: [0, 0, 1], antennas: [{ pattern, azimuthDeg: 200 }] },
      ],
      environment: { model: 'empty', scatterers: ring },
    });
    expect(worstShare(world, { tolerance: 1e-5 }, [3, 200, 449, 450, 900]), `${tiltDeg}°`).toBeLessThanOrEqual(1);
  }
});
