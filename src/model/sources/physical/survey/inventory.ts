/** The things of a scene at one instant. Each has one record and an id, by which two nodes know that they see the same. */
import { type Scattering, type Slants, scatteredGain } from '../../../antennas/polarization.js';
import { aspectOf, shadingRadiusM } from '../../../factors/vehicle-blockage.js';
import { placeOn } from '../../../motion/motion.js';
import type { Disc, Region } from '../../../scene/region.js';
import type { Wall } from '../../../scene/town/wall.js';
import type { Vehicle } from '../../../scene/vehicle.js';
import { type EchoField, echoAmplitude, echoSpreading } from '../echoes.js';
import { STAND_OFF_M } from '../facades.js';
import type { Tile } from '../streets.js';
import { type Scene, TRAFFIC_RADIUS_M } from '../surroundings.js';

/** What of its two antennas a link's echoes depend on. Links that agree in it share one object. */
export interface Pairing {
  readonly slants: Slants;
  readonly nearFieldM: number;
  readonly wavelengthM: number;
}

/** No vehicle shades the legs to a diffuse reflector. A solid one echoes back and sideways. */
const KINDS = { diffuse: 0, point: 1, solid: 2 };

/** One that echoes on its own. */
export class Reflector implements Disc {
  readonly xM: number;
  readonly yM: number;
  readonly zM: number;
  readonly radiusM = 0;
  /** For the pairing that was last given to `pair`. */
  amplitude = 0;
  turns = 0;
  coreM = 0;
  private pairing: Pairing | undefined;

  constructor(
    readonly id: number,
    positionM: ArrayLike<number>,
    private readonly rcsM2: number,
    private readonly scattering: Scattering,
    readonly kind = KINDS.point,
    private readonly presence = 1,
  ) {
    this.xM = positionM[0];
    this.yM = positionM[1];
    this.zM = positionM[2];
  }

  pair(pairing: Pairing): void {
    if (pairing === this.pairing) return;
    const [re, im] = scatteredGain(pairing.slants, this.scattering, echoAmplitude(pairing.wavelengthM, this.rcsM2));
    this.pairing = pairing;
    this.amplitude = Math.hypot(re, im) * this.presence;
    this.turns = Math.atan2(im, re) / (2 * Math.PI);
    this.coreM = echoSpreading(this.rcsM2, pairing.nearFieldM).coreM;
  }
}

export const VEHICLE_PRESENCE = 2;

const placeM = new Float64Array(3);

/** A vehicle at the instant. */
export class Parked {
  readonly echo: Reflector;
  readonly radiusM: number;
  /** In the kernel's tables. It begins with x and y. */
  readonly row: readonly number[];

  constructor(
    id: number,
    readonly vehicle: Vehicle,
    timeS: number,
  ) {
    const { motion, body, scattering, centreM, radiusM } = vehicle;
    const { xM, yM, zM, cos, sin } = vehicle.poseAt(timeS);
    const presence = vehicle.presenceAt(timeS);
    placeOn(motion, centreM, timeS, placeM);
    this.echo = new Reflector(id, placeM, 10 ** (body.rcsDbsm / 10), scattering, KINDS.solid, presence);
    this.radiusM = radiusM;
    this.row = [xM, yM, presence, id, radiusM, cos, sin, body.lengthM, body.widthM, aspectOf(body), zM + body.heightM];
  }
}

/** A field of diffuse scatterers within a disc, which is drawn only if a node sees it. */
export class Patch implements Disc {
  readonly xM: number;
  readonly yM: number;
  readonly radiusM: number;

  /** A facade has its `wall`, and the `piece` of that which it covers. */
  constructor(
    readonly id: number,
    { xM, yM, radiusM }: Disc,
    readonly field: () => EchoField | undefined,
    readonly wall?: Wall,
    readonly piece?: Wall,
  ) {
    this.xM = xM;
    this.yM = yM;
    this.radiusM = radiusM + STAND_OFF_M;
  }
}

/** What stands beside one tile of a street, no higher than `topM`. */
export interface Verge {
  readonly clutter: Patch;
  readonly topM: number;
  signs(): Reflector[];
}

function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

export function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) {
    value = make();
    known.set(key, value);
  }
  return value;
}

export class Inventory {
  /** The nodes' bodies, by id. */
  readonly bodies = new Map<string, Parked>();
  /** The user's own scatterers. */
  readonly loose: Reflector[];
  readonly fields: Patch[];
  private readonly traffic = new Map<Vehicle, Parked>();
  private readonly verges = new Map<string, Verge>();
  private readonly facades = new Map<Wall, Patch[]>();
  private ids = 0;

  constructor(
    readonly scene: Scene,
    readonly timeS: number,
  ) {
    const { listed } = scene.place;
    for (const { id, vehicle, hasBody } of scene.nodes.during({ fromS: timeS, toS: timeS })) {
      if (hasBody) this.bodies.set(id, new Parked(++this.ids, vehicle, timeS));
    }
    this.loose = listed.loose.map(
      ({ motion, rcsM2, echo, component }) =>
        new Reflector(
          ++this.ids,
          motion.positionM(timeS, placeM),
          rcsM2,
          echo,
          KINDS[component === 'diffuse' ? component : 'point'],
        ),
    );
    this.fields = listed.fields.map((field) => new Patch(++this.ids, field.box, () => field));
  }

  /** At least those that shade or echo a path within the region. */
  vehiclesAround(region: Region): Parked[] {
    const { scene, timeS } = this;
    const regions = new Map<number, Region>();
    const around = (radiusM: number) =>
      remembered(regions, radiusM, () =>
        region.widened(shadingRadiusM(scene.place.wavelengthM, region.lengthM, radiusM)),
      );
    const bodies = [...this.bodies.values()].filter(({ echo: { xM, yM }, radiusM }) =>
      around(radiusM).touches({ xM, yM, radiusM }),
    );
    const traffic = scene.traffic
      .within(around(TRAFFIC_RADIUS_M), { fromS: timeS, toS: timeS })
      .map((vehicle) => remembered(this.traffic, vehicle, () => new Parked(++this.ids, vehicle, timeS)));
    return [...bodies, ...traffic].filter(({ row }) => row[VEHICLE_PRESENCE] > 0);
  }

  vergeOf(tile: Tile): Verge {
    return remembered(this.verges, `${tile.street.index} ${tile.number}`, () => {
      const { place } = this.scene;
      const roadside = once(() => place.roadsideOf(tile));
      const signs = () =>
        roadside().signs.map((sign) => new Reflector(++this.ids, [sign.xM, sign.yM, sign.zM], sign.rcsM2, sign));
      return {
        clutter: new Patch(++this.ids, tile, () => roadside().clutter),
        topM: place.topOf(tile),
        signs: once(signs),
      };
    });
  }

  facadesOf(wall: Wall): Patch[] {
    return remembered(this.facades, wall, () =>
      this.scene.place.facadesOf(wall).map(({ piece, field }) => new Patch(++this.ids, piece, field, wall, piece)),
    );
  }
}
