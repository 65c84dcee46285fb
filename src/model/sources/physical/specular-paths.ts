/** The direct path, the reflections in walls, and the twin of each over the ground. */
import type { Component } from '../../../scenario/components.js';
import { directCoupling, type Slants } from '../../antennas/polarization.js';
import { BuildingDiffraction } from '../../factors/building-diffraction.js';
import type { Factor } from '../../factors/factor.js';
import { CLEAR_V } from '../../factors/knife-edge.js';
import { specularLegs } from '../../factors/leg.js';
import { Reach } from '../../factors/reach.js';
import { Reflection, type Surface } from '../../factors/reflection.js';
import { VehicleBlockage } from '../../factors/vehicle-blockage.js';
import { WallExtent } from '../../factors/wall-extent.js';
import type { Span } from '../../motion/kinematics.js';
import { Mirror } from '../../paths/mirror.js';
import type { Ray } from '../../paths/path-source.js';
import { keepRecent } from '../../recent.js';
import { inOrder, type Wall } from '../../scene/town/wall.js';
import type { Surroundings } from './surroundings.js';

const KEPT_RUNS = 4096;

/** A ray, with those of its factors that the buildings decide. */
interface Candidate {
  readonly ray: Ray;
  readonly inTown: Factor[];
}

function runsInOrder(a: Wall[], b: Wall[]): number {
  for (let k = 0; k < Math.min(a.length, b.length); k++) if (a[k] !== b[k]) return inOrder(a[k], b[k]);
  return a.length - b.length;
}

export class SpecularPaths {
  private readonly direct: Ray[];
  private readonly known = keepRecent<string, Candidate[]>(KEPT_RUNS);

  constructor(
    private readonly around: Surroundings,
    private readonly components: readonly Component[],
    private readonly slants: Slants,
  ) {
    this.direct = around.tx === around.rx ? [] : this.byWayOf([]).map(({ ray }) => ray);
  }

  during(windows: Span): Ray[] {
    const { town, scene } = this.around;
    const rays = [...this.direct];
    if (!town || !this.components.includes('wall')) return rays;
    const runs = town.outlooks(windows).flatMap((outlook) => outlook.runs(scene.place.environment.reflections));
    const keyOf = (run: Wall[]) => run.map(({ block, number }) => `${block}.${number}`).join(' ');
    for (const [key, run] of new Map(runs.sort(runsInOrder).map((run) => [keyOf(run), run]))) {
      const candidates = this.known.get(key) ?? this.byWayOf(run);
      this.known.set(key, candidates);
      for (const { ray, inTown } of candidates) if (town.passes(inTown, windows)) rays.push(ray);
    }
    return rays;
  }

  private byWayOf(walls: Wall[]): Candidate[] {
    const { ground } = this.around.scene.place;
    const candidates: Candidate[] = [];
    for (const bounce of ground ? [undefined, ground] : [undefined]) {
      const component = walls.length > 0 ? 'wall' : bounce ? 'ground' : 'los';
      if (this.components.includes(component))
        candidates.push(this.candidate(component, walls, bounce, candidates[0]?.ray));
    }
    return candidates;
  }

  private candidate(
    component: Component,
    walls: Wall[],
    ground: Surface | undefined,
    twinOf: Ray | undefined,
  ): Candidate {
    const { town, vehicles, nearFieldM, tx, rx, scene } = this.around;
    const { place } = scene;
    const { wavelengthM } = place;
    const { txV, txH, rxV, rxH } = this.slants;
    const legs = specularLegs(walls, ground);
    const inTown: Factor[] = walls.map((wall, k) => new WallExtent(wall, legs[k], wavelengthM));
    if (town && walls.length > 0) inTown.push(...legs.map((leg) => town.shade(leg)));
    else if (town) inTown.push(new BuildingDiffraction(town.wallsNear(legs[0], CLEAR_V), legs[0], wavelengthM));
    const factors = [...inTown, ...legs.map((leg) => new VehicleBlockage(vehicles, leg, wavelengthM))];

    const mirror = component === 'los' ? undefined : new Mirror(ground ? [...walls, ground] : walls);
    if (mirror) {
      factors.unshift(new Reach(place.environment.reachM, tx === rx, mirror));
      factors.push(
        new Reflection(
          mirror,
          walls.map((wall) => place.surfaceOf(wall)),
          ground,
          this.slants,
        ),
      );
    }
    // Level ground never turns one polarisation into the other.
    const isCrossed = component === 'ground' && txV * rxV === 0 && txH * rxH === 0;
    const gainRe = ((mirror ? Number(!isCrossed) : directCoupling(this.slants)) * wavelengthM) / (4 * Math.PI);
    const spreading = { product: false, exponent: 2, coreM: nearFieldM, floorM: 0 };
    return { ray: { component, gainRe, gainIm: 0, spreading, factors, mirror, twinOf }, inTown };
  }
}
