/**
 * The direct path of a link and its reflections in walls, each with its twin over the ground. specular-paths.ts defines
 * them. The kernel shades their legs.
 */
import type { Kernel } from '../../../../wasm/calls/survey.js';
import { directCoupling } from '../../../antennas/polarization.js';
import { type PathPoints, Weight } from '../../../factors/factor.js';
import { Reach } from '../../../factors/reach.js';
import { Reflection, type Surface } from '../../../factors/reflection.js';
import { spreadingAmplitude } from '../../../factors/spreading.js';
import { distanceM } from '../../../motion/motion.js';
import { Mirror } from '../../../paths/mirror.js';
import type { LinkState } from '../../../paths/path-source.js';
import { Region } from '../../../scene/region.js';
import type { Wall } from '../../../scene/town/wall.js';
import type { Place } from '../place.js';
import { cutsLine } from '../town-view.js';
import { wallRuns } from '../wall-search.js';
import { remembered } from './inventory.js';
import type { Viewpoint } from './viewpoint.js';

const NO_WALLS: Wall[] = [];
/** A reflection is given the far end's image, which spares it a mirror of its own. */
const UNFOLDED = new Mirror([]);

const [startM, endM] = [new Float64Array(3), new Float64Array(3)];
const weight = new Weight();

function mirrorIn(wall: Wall, pointM: Float64Array): void {
  const twiceM = 2 * wall.beforeM(pointM[0], pointM[1]);
  pointM[0] -= twiceM * wall.normal[0];
  pointM[1] -= twiceM * wall.normal[1];
}

/** `open` turns it to one link after another. With `fading`, it adds each path to the kernel's band. */
export class Specular {
  private a!: Viewpoint;
  private b!: Viewpoint;
  private at!: PathPoints;
  private fading = false;
  private apartM = 0;
  private readonly law = { product: false, exponent: 2, coreM: 0, floorM: 0 };
  private readonly reach: Reach;
  private readonly grounds = new Map<object, Reflection>();
  private readonly surfaces = new Map<Wall, Surface>();

  constructor(
    private readonly place: Place,
    private readonly kernel: Kernel,
    private readonly timeS: number,
  ) {
    this.reach = new Reach(place.environment.reachM, false);
  }

  open(a: Viewpoint, b: Viewpoint, fading: boolean): void {
    const [txM, rxM] = [a.positionM, b.positionM];
    this.a = a;
    this.b = b;
    this.fading = fading;
    this.at = { timeS: this.timeS, txM, rxM: endM, viaM: endM, txReferenceM: txM, rxReferenceM: rxM };
    this.law.coreM = a.pairing.nearFieldM;
    this.apartM = distanceM(txM, rxM);
  }

  direct(): { state: LinkState; power: number } {
    const { a, b, kernel } = this;
    const { wallTable, vehicles } = a.district;
    const walls = wallTable?.walls ?? NO_WALLS;
    let isCut = a.isIndoors || b.isIndoors;
    for (let k = kernel.diffractDirect(a.address, b.address) - 1; k >= 0 && !isCut; k--)
      isCut = cutsLine(walls[kernel.listed(k)], a.positionM, b.positionM, this.place.wavelengthM);
    let isBlocked = false;
    for (let k = kernel.blockDirect(a.address, b.address) - 1; k >= 0 && !isCut && !isBlocked; k--)
      isBlocked = vehicles[kernel.listed(k)].vehicle.cuts(a.positionM, b.positionM, this.timeS);
    return { state: isCut ? 'nlos' : isBlocked ? 'nlosv' : 'los', power: this.finish(NO_WALLS) };
  }

  wallPower(): number {
    const { a, b, kernel, place } = this;
    const { reflections } = place.environment;
    if (!place.town || reflections === 0) return 0;
    const first = a.beamsUpTo(Math.abs(b.positionM[2]));
    const last = b.beamsUpTo(Math.abs(a.positionM[2]));
    let power = reflections > 2 ? this.longRunPower(first.walls, last.walls) : 0;
    kernel.openRuns();
    for (;;) {
      const count = kernel.nextRun(first.address, last.address, reflections);
      if (count === 0) return power;
      const wall = first.walls[kernel.listed(0)];
      power += this.finish(count === 1 ? [wall] : [wall, last.walls[kernel.listed(1)]]);
    }
  }

  /** Of the runs of more than two walls, which the kernel does not search. */
  private longRunPower(first: Wall[], last: Wall[]): number {
    const { a, b, kernel, place } = this;
    const { reflections, reachM } = place.environment;
    const [from, to] = [a, b].map(({ positionM: [xM, yM] }) => ({ xM, yM, radiusM: 0 }));
    const region = new Region(from, to, this.apartM + reachM);
    let power = 0;
    for (const walls of wallRuns(region, first, last, a.district.walls, reflections, place.wavelengthM)) {
      if (walls.length <= 2) continue;
      for (const [index, { pxM, pyM, qxM, qyM, building, footM }] of walls.entries())
        kernel.setMirror({ index, pxM, pyM, qxM, qyM, topM: building.heightM, footM });
      if (kernel.weighRun(a.address, b.address, walls.length)) power += this.finish(walls);
    }
    return power;
  }

  /** Adds the factors of the whole path to those that the kernel has for its legs. The two twins add coherently. */
  private finish(walls: Wall[]): number {
    const { a, b, place, kernel } = this;
    let re = 0;
    let im = 0;
    for (let bounces = 0; bounces < 2; bounces++) {
      const legs = bounces ? kernel.twinLeft() : kernel.plainLeft();
      if (legs === 0) continue;
      for (let axis = 0; axis < 3; axis++) {
        const sign = bounces && axis === 2 ? -1 : 1;
        startM[axis] = sign * a.positionM[axis];
        endM[axis] = sign * b.positionM[axis];
      }
      for (let k = 0; k < walls.length; k++) {
        mirrorIn(walls[k], startM);
        mirrorIn(walls[walls.length - 1 - k], endM);
      }
      const lengthM = distanceM(a.positionM, endM);
      const spread = (spreadingAmplitude(this.law, lengthM, 0) * place.wavelengthM) / (4 * Math.PI);
      const patterns = a.toward(endM[0], endM[1], endM[2]) * b.toward(startM[0], startM[1], startM[2]);
      weight.re = legs * spread * patterns * this.reach.at(lengthM - this.apartM);
      weight.im = 0;
      if (bounces || walls.length > 0) this.reflection(walls, bounces > 0).evaluate(this.at, weight);
      else weight.scale(directCoupling(a.pairing.slants));
      const turns = lengthM / place.wavelengthM;
      const phaseRad = -2 * Math.PI * (turns - Math.round(turns));
      weight.multiply(Math.cos(phaseRad), Math.sin(phaseRad));
      if (this.fading) kernel.addPath(weight.re, weight.im, lengthM - this.apartM);
      re += weight.re;
      im += weight.im;
    }
    return re * re + im * im;
  }

  private reflection(walls: Wall[], bounces: boolean): Reflection {
    const { place } = this;
    const { pairing } = this.a;
    const ground = bounces ? place.ground : undefined;
    const make = () => {
      const surfaces = walls.map((wall) => remembered(this.surfaces, wall, () => place.surfaceOf(wall)));
      return new Reflection(UNFOLDED, surfaces, ground, pairing.slants);
    };
    return walls.length > 0 ? make() : remembered(this.grounds, pairing, make);
  }
}
