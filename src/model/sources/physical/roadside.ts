/** What stands beside one tile of a street: diffuse clutter, and signs. Stored scenarios rest on the order of the draws. */
import type { PhysicalEnvironment } from '../../../scenario/models/physical-schema.js';
import { type Random, randomStream } from '../../random.js';
import { drawScattering, type Echo, EchoField, EchoTable } from './echoes.js';
import type { Streets, Tile } from './streets.js';

/** Clutter stays this share of its distance from any other stretch of road. Its own comes a little nearer on a bend. */
const CLEARANCE_SHARE = 0.95;

export interface Sign extends Echo {
  readonly rcsM2: number;
}

export interface Roadside {
  readonly clutter: EchoField | undefined;
  readonly signs: Sign[];
}

/** What `drawRoadside` needs of a place. */
export interface Verges {
  readonly seed: number;
  readonly wavelengthM: number;
  readonly environment: PhysicalEnvironment;
  readonly streets: Streets;
  isIndoors(xM: number, yM: number): boolean;
}

/** A whole number with this mean, that differs from it by less than 1. */
export function roundAtRandom(mean: number, random: Random): number {
  return Math.floor(mean + random.uniform());
}

export function drawRoadside(tile: Tile, { seed, wavelengthM, environment, streets, isIndoors }: Verges): Roadside {
  const { street, fromM, toM } = tile;
  const { roadside, signs } = environment;
  const crossing = [...new Set(streets.around(tile).map((near) => near.street))].filter(
    (other) => other !== street || other.line.pointsM.length > 2,
  );

  const isOnRoad = (xM: number, yM: number) =>
    crossing.some((other) => {
      const clearM = CLEARANCE_SHARE * (other.road.widthM / 2 + roadside.nearM) - 2 * Math.abs(other.shiftM);
      return other.asideM(xM, yM, clearM) !== undefined;
    });

  /** One that falls on a road or into a building is left out. */
  const place = (alongM: number, side: number, random: Random, into: EchoTable): void => {
    const acrossM = street.road.widthM / 2 + roadside.nearM + (roadside.farM - roadside.nearM) * random.uniform();
    const { xM, yM, zM } = street.spot(alongM, side * acrossM);
    const upM = roadside.heightM * random.uniform();
    const scattering = drawScattering(roadside.crossPolarDb, random);
    if (!(crossing.length > 0 && isOnRoad(xM, yM)) && !isIndoors(xM, yM)) into.add(xM, yM, zM + upM, scattering);
  };

  const random = randomStream(seed, 'roadside', street.index, tile.number);
  const count = roadside.rcsM2PerM > 0 ? roundAtRandom(2 * roadside.scatterersPerM * (toM - fromM), random) : 0;
  const echoes = new EchoTable(count);
  for (let k = 0; k < count; k++) place(fromM + (toM - fromM) * random.uniform(), k % 2 ? 1 : -1, random, echoes);

  const posts = randomStream(seed, 'signs', street.index, tile.number);
  const drawn: Sign[] = [];
  const nextM = () => (signs.perKm > 0 ? posts.exponential(1000 / signs.perKm) : Infinity);
  for (let alongM = fromM + nextM(); alongM < toM; alongM += nextM()) {
    const rcsM2 = 10 ** ((signs.rcsDbsm + signs.deviationDb * posts.gaussian()) / 10);
    const sign = new EchoTable(1);
    place(alongM, posts.uniform() < 0.5 ? 1 : -1, posts, sign);
    if (sign.count > 0) drawn.push({ ...sign.at(0), rcsM2 });
  }
  const rcsM2 = roadside.rcsM2PerM / roadside.scatterersPerM;
  return { clutter: echoes.count > 0 ? new EchoField(echoes, rcsM2, wavelengthM) : undefined, signs: drawn };
}
