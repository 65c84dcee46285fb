/** The diffuse echo of a wall: scatterers on its face. Stored scenarios rest on the order of the draws. */
import { permittivity } from '../../../scenario/materials.js';
import { FACADE_AREA_M2 } from '../../../scenario/models/town-size.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { randomStream } from '../../random.js';
import type { Wall } from '../../scene/town/wall.js';
import { drawScattering, EchoField, EchoTable } from './echoes.js';
import { roundAtRandom } from './roadside.js';

/** A long wall is drawn in pieces of at most this length. */
const PIECE_M = 64;
/** Scatterers stand this far out from the wall, clear of its neighbours in line. */
export const STAND_OFF_M = 0.1;
const CROSS_POLAR_DB = 9;

/** The pieces of a wall that are drawn apart. */
export function facadePieces(wall: Wall): Wall[] {
  const count = wall.building.scattering > 0 ? Math.ceil(wall.lengthM / PIECE_M) : 0;
  return Array.from({ length: count }, (_, k) => wall.piece(k / count, (k + 1) / count));
}

/** The power that a material reflects head on: |(1 − √η)/(1 + √η)|². */
function reflectance([re, im]: readonly number[]): number {
  const size = Math.hypot(re, im);
  const rootRe = Math.sqrt((size + re) / 2);
  return (1 + size - 2 * rootRe) / (1 + size + 2 * rootRe);
}

/** Lambert's law gives an area A the cross-section 4·S²·|Γ|²·A times the two cosines, which `Facing` supplies. */
export function drawFacade(seed: number, piece: Wall, index: number, wavelengthM: number): EchoField | undefined {
  const { pxM, pyM, qxM, qyM, normal, footM, building } = piece;
  const { heightM, material, scattering } = building;
  const random = randomStream(seed, 'facade', piece.block, piece.number, index);
  const echoes = Array.from(
    { length: roundAtRandom((piece.lengthM * (heightM - footM)) / FACADE_AREA_M2, random) },
    () => {
      const share = random.uniform();
      return {
        xM: pxM + share * (qxM - pxM) + STAND_OFF_M * normal[0],
        yM: pyM + share * (qyM - pyM) + STAND_OFF_M * normal[1],
        zM: footM + (heightM - footM) * random.uniform(),
        ...drawScattering(CROSS_POLAR_DB, random),
      };
    },
  );
  const rcsM2 =
    4 * scattering ** 2 * reflectance(permittivity(material, SPEED_OF_LIGHT_MPS / wavelengthM)) * FACADE_AREA_M2;
  return echoes.length > 0 ? new EchoField(EchoTable.of(echoes), rcsM2, wavelengthM) : undefined;
}
