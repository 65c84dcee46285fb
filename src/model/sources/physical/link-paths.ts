import type { Component } from '../../../scenario/components.js';
import { type Scattering, type Slants, scatteredGain } from '../../antennas/polarization.js';
import { BackScatter } from '../../factors/back-scatter.js';
import { Facing } from '../../factors/facing.js';
import type { Factor, SharedFactor } from '../../factors/factor.js';
import { RX_LEG, TX_LEG } from '../../factors/leg.js';
import { Presence } from '../../factors/presence.js';
import { Reach } from '../../factors/reach.js';
import { VehicleBlockage } from '../../factors/vehicle-blockage.js';
import type { Span } from '../../motion/kinematics.js';
import { type Mover, StraightMotion } from '../../motion/motion.js';
import type { Cloud, PathSets, Ray } from '../../paths/path-source.js';
import { discOf } from '../../scene/region.js';
import { inOrder, type Wall } from '../../scene/town/wall.js';
import type { Vehicle } from '../../scene/vehicle.js';
import { boxOver } from './course-box.js';
import { type EchoField, echoAmplitude, echoSpreading } from './echoes.js';
import { STAND_OFF_M } from './facades.js';
import type { Outlook } from './outlook.js';
import type { ViaBox } from './sightlines.js';
import { SpecularPaths } from './specular-paths.js';
import type { Tile } from './streets.js';
import type { Surroundings } from './surroundings.js';

const NO_OFFSET = [0, 0, 0];

/** Some components of a link, between elements of two polarisations. A thing keeps its paths from one window to the next. */
export class LinkPaths {
  private readonly wavelengthM: number;
  private readonly reach: Reach;
  private readonly specular: SpecularPaths;
  private readonly rays = new WeakMap<object, Ray>();
  private readonly clouds = new WeakMap<EchoField, Cloud>();

  constructor(
    private readonly around: Surroundings,
    private readonly components: readonly Component[],
    private readonly slants: Slants,
  ) {
    const { place } = around.scene;
    this.wavelengthM = place.wavelengthM;
    this.reach = new Reach(place.environment.reachM, around.tx === around.rx);
    this.specular = new SpecularPaths(around, components, slants);
  }

  during(windows: Span): PathSets {
    const { around, components } = this;
    const hasRoadside = components.includes('static') || components.includes('diffuse');
    const tiles = hasRoadside ? around.scene.place.streets.within(around.region(windows)) : [];
    const rays = this.specular.during(windows).concat(this.discrete(windows, tiles));
    return { rays, clouds: components.includes('diffuse') ? this.diffuse(windows, tiles) : [] };
  }

  private discrete(windows: Span, tiles: Tile[]): Ray[] {
    const { around, components } = this;
    const { place } = around.scene;
    if (!components.includes('static') && !components.includes('mobile') && place.listed.loose.length === 0) return [];
    const region = around.region(windows);
    const outlooks = around.town?.outlooks(windows);
    const rays: Ray[] = [];
    const add = (thing: object, motion: Mover, offsetM: readonly number[], make: () => Ray) => {
      const disc = discOf(motion, windows, Math.abs(offsetM[0]));
      if (!region.touches(disc)) return;
      if (outlooks) {
        const via = (span: Span) => boxOver(motion, span, [offsetM]);
        const topM = via(windows).highestM((windows.toS - windows.fromS) / 2);
        if (!outlooks.some((outlook) => !outlook.hides(disc, topM) && outlook.mayEcho(via))) return;
      }
      const ray = this.rays.get(thing) ?? make();
      this.rays.set(thing, ray);
      rays.push(ray);
    };
    for (const loose of place.listed.loose) {
      const { component, motion, rcsM2, echo, scatterer } = loose;
      if (components.includes(component))
        add(loose, motion, NO_OFFSET, () => this.echo(component, motion, rcsM2, echo, undefined, scatterer));
    }
    for (const tile of components.includes('static') ? tiles : []) {
      if (outlooks?.every(this.hidesTile(tile))) continue;
      for (const sign of place.roadsideOf(tile).signs) {
        if (!region.touches({ xM: sign.xM, yM: sign.yM, radiusM: 0 })) continue;
        const motion = new StraightMotion([sign.xM, sign.yM, sign.zM]);
        add(sign, motion, NO_OFFSET, () => this.echo('static', motion, sign.rcsM2, sign));
      }
    }
    for (const vehicle of components.includes('mobile') ? around.vehicles(windows) : []) {
      const { motion, centreM, body, scattering } = vehicle;
      add(vehicle, motion, centreM, () => this.echo('mobile', motion, 10 ** (body.rcsDbsm / 10), scattering, vehicle));
    }
    return rays;
  }

  private diffuse(windows: Span, tiles: Tile[]): Cloud[] {
    const { place } = this.around.scene;
    const region = this.around.region(windows);
    const outlooks = this.around.town?.outlooks(windows);
    const clouds: Cloud[] = [];
    /** A field is drawn only if some outlook does not hide its place. */
    const add = (draw: () => EchoField | undefined, isHidden?: (outlook: Outlook) => boolean, wall?: Wall) => {
      const open = outlooks?.filter((outlook) => !isHidden?.(outlook));
      const field = open?.length === 0 ? undefined : draw();
      if (!field) return;
      if (open && !open.some((outlook) => outlook.mayEchoAny(field, field.between(this.slants), wall))) return;
      const cloud = this.clouds.get(field) ?? this.cloud(field, wall);
      this.clouds.set(field, cloud);
      clouds.push(cloud);
    };
    for (const field of place.listed.fields) add(() => field);
    for (const tile of tiles) add(() => place.roadsideOf(tile).clutter, outlooks && this.hidesTile(tile));
    if (!outlooks) return clouds;
    const beside = region.widened(STAND_OFF_M);
    for (const wall of [...new Set(outlooks.flatMap((outlook) => outlook.facades()))].sort(inOrder)) {
      for (const { piece, field } of place.facadesOf(wall)) {
        if (beside.touches(piece)) add(field, (outlook) => outlook.hidesFacade(piece), wall);
      }
    }
    return clouds;
  }

  private hidesTile(tile: Tile): (outlook: Outlook) => boolean {
    const { place } = this.around.scene;
    const [discs, topM] = [place.streets.discsAlong(tile), place.topOf(tile)];
    return (outlook) => discs.every((disc) => outlook.hides(disc, topM));
  }

  private shades(via: ViaBox, own?: Wall): SharedFactor[] {
    const { town } = this.around;
    return town ? [town.shade(TX_LEG, via, own), town.shade(RX_LEG, via, own)] : [];
  }

  private echo(
    component: Component,
    motion: Mover,
    rcsM2: number,
    scattering: Scattering,
    own?: Vehicle,
    scatterer?: number,
  ): Ray {
    const { vehicles, nearFieldM } = this.around;
    const [gainRe, gainIm] = scatteredGain(this.slants, scattering, echoAmplitude(this.wavelengthM, rcsM2));
    const spreading = echoSpreading(rcsM2, nearFieldM);
    const offsetM = own?.centreM ?? NO_OFFSET;
    const factors: Factor[] = [this.reach, ...this.shades((windows) => boxOver(motion, windows, [offsetM]))];
    if (own) factors.push(new Presence(own), new BackScatter(spreading.coreM));
    if (component !== 'diffuse')
      factors.push(...[TX_LEG, RX_LEG].map((leg) => new VehicleBlockage(vehicles, leg, this.wavelengthM, own)));
    return { component, gainRe, gainIm, spreading, factors, via: { motion, offsetM }, scatterer };
  }

  private cloud(field: EchoField, wall: Wall | undefined): Cloud {
    const factors = [
      this.reach,
      ...(wall ? [new Facing(wall, STAND_OFF_M, 'tx'), new Facing(wall, STAND_OFF_M, 'rx')] : []),
      ...this.shades(() => field.box, wall),
    ];
    const spreading = echoSpreading(field.rcsM2, this.around.nearFieldM);
    return { component: 'diffuse', points: field.between(this.slants), spreading, factors };
  }
}
