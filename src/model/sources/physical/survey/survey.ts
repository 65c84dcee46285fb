/**
 * The levels of many links at one instant. An echo's weight is a product of its two legs', so each node weighs what it
 * sees once, for all its links. A kernel does that with twins of the model's factors, and test/model/survey.test.ts holds
 * the result to the links' paths.
 */
import { bandwidthHz, type Radio, SPEED_OF_LIGHT_MPS } from '../../../../scenario/radio.js';
import { slantsOf } from '../../../antennas/polarization.js';
import { poseAt } from '../../../antennas/pose.js';
import type { Terminal } from '../../../antennas/terminal.js';
import type { LinkLevel, Survey } from '../../../link.js';
import { distanceM, placeOn } from '../../../motion/motion.js';
import { nearFieldM, peakAmplitude, type Scene } from '../surroundings.js';
import { District } from './district.js';
import { Inventory, type Pairing, remembered } from './inventory.js';
import { Sitting } from './sitting.js';
import { Specular } from './specular.js';
import { Workspace } from './tables.js';
import { Viewpoint } from './viewpoint.js';

/** The weakest reflectors are left out, as long as they have no more than this share of the power: 0.04 dB. */
const LEFT_OUT = 0.01;
/** Past this many bytes in the kernel, the viewpoints are dropped. One that is made again is the same. */
const KEPT_BYTES = 96e6;
/** The most samples of delay within reach that the kernel's band takes. */
const MOST_SAMPLES = 50_000;

/** A node at the instant. */
interface End {
  readonly terminal: Terminal;
  readonly positionM: Float64Array;
  readonly peakAmplitude: number;
  /** Ends of one kind pair alike with any other. */
  readonly kind: Map<unknown, Pairing>;
  viewpoints: { radiusM: number; viewpoint: Viewpoint }[];
}

let workspace: Workspace | undefined;

export class PhysicalSurvey implements Survey {
  private readonly token = Symbol();
  private readonly samplesPerM: number;
  private sitting: Sitting;
  private readonly specular: Specular;
  private readonly ends = new Map<Terminal, End>();
  private readonly kinds = new Map<string, End['kind']>();
  private readonly districts = new Map<string, District>();
  private hasBand = false;

  constructor(
    private readonly scene: Scene,
    private readonly radio: Radio,
    private readonly timeS: number,
  ) {
    workspace ??= new Workspace();
    this.sitting = new Sitting(workspace, new Inventory(scene, timeS));
    this.specular = new Specular(scene.place, workspace.kernel, timeS);
    this.samplesPerM = bandwidthHz(radio) / SPEED_OF_LIGHT_MPS;
  }

  measure(one: Terminal, other: Terminal, fading: boolean): LinkLevel | undefined {
    const { reachM } = this.scene.place.environment;
    if (fading && reachM * this.samplesPerM > MOST_SAMPLES) return undefined;
    // Always the same way round, so that even the rounding is reciprocal.
    const tx = this.endOf(one.id < other.id ? one : other);
    const rx = this.endOf(one.id < other.id ? other : one);
    const { specular } = this;
    const { kernel } = this.sitting.workspace;
    this.claimKernel(fading);
    const pairing = this.pairingOf(tx, rx);
    // No point of a path lies farther from an end. Rounding it up lets most links share their viewpoints.
    const neededM = distanceM(tx.positionM, rx.positionM) + reachM / 2;
    let radiusM = Math.max(1.5 * reachM, 600);
    while (radiusM < neededM) radiusM *= 2;
    const a = this.viewpointOf(tx, pairing, radiusM);
    const b = this.viewpointOf(rx, pairing, radiusM);

    specular.open(a, b, fading);
    const { state, power } = specular.direct();
    let gain = power + specular.wallPower();
    kernel.openPatches();
    for (let unlit = 1; unlit !== 0; ) {
      unlit = kernel.sumPatches(a.address, b.address, fading);
      if (unlit !== 0) (unlit > 0 ? a : b).light(Math.abs(unlit) - 1);
    }
    gain += kernel.diffusePower();
    gain += kernel.discretePower(a.address, b.address, gain, LEFT_OUT, tx.peakAmplitude * rx.peakAmplitude);
    if (!fading) return { state, gain };

    // A path with a ten-thousandth of the power moves the sum by a hundredth, so here none is left out.
    kernel.addReflectors(a.address, b.address);
    return { state, gain, fadedGain: kernel.bandPower() };
  }

  /** Starts afresh if the kernel is full, or has served another survey meanwhile. */
  private claimKernel(fading: boolean): void {
    const { workspace, inventory } = this.sitting;
    const { kernel } = workspace;
    if (workspace.owner !== this.token || kernel.usedBytes() > KEPT_BYTES) {
      const { wavelengthM, environment, ground } = this.scene.place;
      workspace.owner = this.token;
      kernel.reset();
      kernel.openWorld(wavelengthM, environment.reachM, ground !== undefined);
      this.sitting = new Sitting(workspace, inventory);
      this.districts.clear();
      this.hasBand = false;
      for (const end of this.ends.values()) end.viewpoints = [];
    }
    if (!fading || this.hasBand) return;
    kernel.openBand(this.radio.subcarriers, this.samplesPerM);
    this.hasBand = true;
  }

  private endOf(terminal: Terminal): End {
    return remembered(this.ends, terminal, () => {
      const [{ offsetM, slantRad }] = terminal.elements;
      const peak = peakAmplitude(terminal);
      return {
        terminal,
        positionM: placeOn(terminal.motion, offsetM, this.timeS, new Float64Array(3)),
        peakAmplitude: peak,
        kind: remembered(this.kinds, `${slantRad} ${peak}`, () => new Map()),
        viewpoints: [],
      };
    });
  }

  private pairingOf({ terminal: tx, kind }: End, { terminal: rx, kind: other }: End): Pairing {
    const { wavelengthM } = this.scene.place;
    return remembered(kind, other, () => ({
      slants: slantsOf(tx.elements[0].slantRad, rx.elements[0].slantRad),
      nearFieldM: nearFieldM(wavelengthM, tx, rx),
      wavelengthM,
    }));
  }

  private viewpointOf(end: End, pairing: Pairing, radiusM: number): Viewpoint {
    for (const known of end.viewpoints) {
      if (known.radiusM === radiusM && known.viewpoint.pairing === pairing) return known.viewpoint;
    }
    return this.addViewpoint(end, pairing, radiusM);
  }

  private addViewpoint(end: End, pairing: Pairing, radiusM: number): Viewpoint {
    const { sitting } = this;
    const { terminal, positionM } = end;
    const sideM = radiusM;
    const xM = sideM * Math.round(positionM[0] / sideM);
    const yM = sideM * Math.round(positionM[1] / sideM);
    const district = remembered(
      this.districts,
      `${xM} ${yM} ${radiusM}`,
      () => new District(sitting, { xM, yM, radiusM: radiusM + sideM * Math.SQRT1_2 }),
    );
    const pose = poseAt(terminal, terminal.elements[0], this.timeS);
    // Without buildings, what a node makes of a patch is the same however far it looks.
    const nearer = this.scene.place.town
      ? undefined
      : end.viewpoints.find(({ viewpoint }) => viewpoint.pairing === pairing);
    const body = sitting.inventory.bodies.get(terminal.id);
    const viewpoint = new Viewpoint(sitting, district, pose, body, pairing, radiusM, nearer?.viewpoint.lit);
    end.viewpoints.push({ radiusM, viewpoint });
    return viewpoint;
  }
}
