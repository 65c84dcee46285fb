/** Maps draw one wall as several pieces in line, within an outline or along a terrace. They are joined again. */
import { Wall } from './wall.js';

/** The most by which two pieces' ends may miss each other, and by which a joint may lie off the joined wall. */
const JOINT_M = 0.25;
const STRAIGHT_M = 0.05;

function isAlike({ footM, building }: Wall, other: Wall): boolean {
  const { heightM, material, scattering } = other.building;
  return (
    footM === other.footM &&
    building.heightM === heightM &&
    building.material === material &&
    building.scattering === scattering
  );
}

function joined(run: Wall[], block = 0, number = 0): Wall {
  const { pxM, pyM, footM, building } = run[0];
  const { qxM, qyM } = run[run.length - 1];
  return new Wall(pxM, pyM, qxM, qyM, footM, building, block, number);
}

function isStraight(run: Wall[]): boolean {
  const whole = joined(run);
  return run.every(
    ({ pxM, pyM, qxM, qyM, normal }) =>
      normal[0] * whole.normal[0] + normal[1] * whole.normal[1] > 0 &&
      Math.max(Math.abs(whole.beforeM(pxM, pyM)), Math.abs(whole.beforeM(qxM, qyM))) <= STRAIGHT_M,
  );
}

/** The walls of one block, numbered. Stored scenarios rest on the numbers, from which facades are drawn. */
export function mergeInLine(pieces: Wall[], block: number): Wall[] {
  const starts = new Map<number, Wall[]>();
  for (const piece of pieces) {
    const column = Math.floor(piece.pxM / JOINT_M);
    if (!starts.get(column)?.push(piece)) starts.set(column, [piece]);
  }
  const next = new Map<Wall, Wall>();
  const followers = new Set<Wall>();
  const followerOf = (piece: Wall) => {
    const column = Math.floor(piece.qxM / JOINT_M);
    const follows = (other: Wall) =>
      Math.abs(other.pyM - piece.qyM) <= JOINT_M &&
      other !== piece &&
      !followers.has(other) &&
      Math.hypot(other.pxM - piece.qxM, other.pyM - piece.qyM) <= JOINT_M &&
      isAlike(piece, other) &&
      isStraight([piece, other]);
    return (
      starts.get(column - 1)?.find(follows) ??
      starts.get(column)?.find(follows) ??
      starts.get(column + 1)?.find(follows)
    );
  };
  for (const piece of pieces) {
    const follower = followerOf(piece);
    if (!follower) continue;
    next.set(piece, follower);
    followers.add(follower);
  }
  const runs: Wall[][] = [];
  const left = new Set(pieces);
  // A round tower's pieces all follow one another, so those come last, and start anywhere.
  for (const first of [...pieces.filter((piece) => !followers.has(piece)), ...followers]) {
    let run: Wall[] = [];
    for (let piece: Wall | undefined = first; piece && left.delete(piece); piece = next.get(piece)) {
      if (run.length === 0 || !isStraight([...run, piece])) {
        run = [];
        runs.push(run);
      }
      run.push(piece);
    }
  }
  return runs.map((run, number) => joined(run, block, number));
}
