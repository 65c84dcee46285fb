/** The boxes that vehicles and people are to a radio wave. */
import { type Static, Type } from '@sinclair/typebox';
import { closed, oneOf, quantity } from './fields.js';

type Size = Pick<Body, 'lengthM' | 'widthM' | 'heightM'>;

const CAR = { lengthM: 5, widthM: 2, heightM: 1.6, rcsDbsm: 11.25, forwardM: 0 };
const HAND_HELD_M = 1.5;

/** Averaged over azimuth, the area that a box shows is proportional to this. */
const sideAreaM2 = ({ lengthM, widthM, heightM }: Size) => (lengthM + widthM) * heightM;

/** With the car's cross-section, scaled by the area of the sides and rounded to 0.01 dB. */
function box(lengthM: number, widthM: number, heightM: number): Body {
  const rcsDbsm = CAR.rcsDbsm + 10 * Math.log10(sideAreaM2({ lengthM, widthM, heightM }) / sideAreaM2(CAR));
  return { lengthM, widthM, heightM, rcsDbsm: Math.round(100 * rcsDbsm) / 100 + 0, forwardM: 0 };
}

const NAMES = ['car', 'van', 'truck', 'bus', 'motorcycle', 'bicycle', 'pedestrian'] as const;

export type BodyName = (typeof NAMES)[number];

/** The sizes of the car and the truck are those of 3GPP TR 37.885, and the others the defaults of SUMO. */
export const BODIES: Record<BodyName, Body> = {
  car: CAR,
  van: box(6.5, 2.16, 2.86),
  truck: box(13, 2.6, 3),
  bus: box(12, 2.5, 3.4),
  motorcycle: box(2.2, 0.9, 1.5),
  bicycle: box(1.6, 0.65, 1.7),
  pedestrian: { ...box(0.215, 0.478, 1.719), rcsDbsm: -1.4 },
};

const size = {
  lengthM: quantity(0.01, 1000, 'Along the heading, in metres.', 5),
  widthM: quantity(0.01, 1000, 'Across the heading, in metres.', 2),
  heightM: quantity(0.01, 1000, 'Above the node’s origin, in metres.', 1.6),
};
const rcsDbsm = quantity(
  -100,
  100,
  'Radar cross-section, in dBsm. Default: a car’s, scaled by the area of the sides.',
  11.25,
);
const forwardM = quantity(-1000, 1000, 'How far its centre lies ahead of the node’s origin, in metres. Default: 0.', 0);

const BOX = 'A box that turns with its node.';
const BoxSchema = closed({ ...size, rcsDbsm, forwardM }, BOX);

export const BodySchema = Type.Union([Type.Literal(false), BoxSchema], {
  description: 'What of the node blocks and echoes.',
});

export const BodyInputSchema = Type.Union(
  [
    oneOf(NAMES, 'A usual size.'),
    closed({ ...size, rcsDbsm: Type.Optional(rcsDbsm), forwardM: Type.Optional(forwardM) }, BOX),
    Type.Literal(false),
  ],
  {
    description:
      'For `physical`: what of the node blocks and echoes. For `tr37885` it only carries the antennas. Default: `car` if its z is 0, at t = 0 or anywhere on its track, else none.',
  },
);

export type Body = Static<typeof BoxSchema>;
type BodyInput = Static<typeof BodyInputSchema>;

export function resolveBody(input: Exclude<BodyInput, false>): Body {
  if (typeof input === 'string') return { ...BODIES[input] };
  const body = box(input.lengthM, input.widthM, input.heightM);
  return { ...body, rcsDbsm: (input.rcsDbsm ?? body.rcsDbsm) + 0, forwardM: (input.forwardM ?? 0) + 0 };
}

/** Where an antenna sits by default, as [forward, left, up]: in the middle of the roof, or in a pedestrian's hand. */
export function mountOf(input: BodyInput | undefined): number[] | undefined {
  if (!input) return undefined;
  const body = resolveBody(input);
  return [body.forwardM, 0, input === 'pedestrian' ? HAND_HELD_M : body.heightM];
}
