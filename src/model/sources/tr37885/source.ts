/** The drop of 3GPP TR 37.885. Each link draws its clusters once for each state, and they turn with its nodes. */
import type { DropEnvironment } from '../../../scenario/models/tr37885.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import type { Scenario } from '../../../scenario/schema.js';
import type { Terminal } from '../../antennas/terminal.js';
import type { World } from '../../link.js';
import type { Span } from '../../motion/kinematics.js';
import { distanceM } from '../../motion/motion.js';
import { farthestApartM } from '../../paths/max-delay.js';
import type { LinkState, ToneSet, ToneSource } from '../../paths/path-source.js';
import { type Random, randomStream } from '../../random.js';
import { ClusterRays } from '../waves/clusters.js';
import { addAlong, areUneven, tonesOf } from '../waves/plane-waves.js';
import { ONE_STRETCH, recentTones, type Stretches, stretchesOf } from '../waves/stretches.js';
import { fastestShiftHz, referenceM, travel } from '../waves/travel.js';
import { drawClusters, drawLargeScale } from './drop.js';
import { LinkLevel } from './large-scale.js';
import { lineOf, Odometer } from './odometer.js';

export function createDropWorld(scenario: Scenario, environment: DropEnvironment): World {
  return {
    scenario,
    reference: 'first element',
    reflects: false,
    bytes: 0,
    pathSource: (tx, rx) => new DropSource(scenario, environment, tx, rx),
    withNodes: (staged) => createDropWorld(staged, environment),
    listScatterers: () => [],
    warnings: () => [],
  };
}

class DropSource implements ToneSource {
  readonly course = 'tones';
  readonly uneven: boolean;
  readonly tones = recentTones((stretch) => this.tonesDuring(stretch));
  /** Sorted, so that the link is reciprocal and no other node changes it. */
  private readonly ends: Terminal[];
  private readonly wavelengthM: number;
  private readonly stretches: Stretches;
  /** The stretch in which the link is dropped. */
  private readonly first: number;
  private readonly level: LinkLevel;
  private readonly odometer: Odometer;
  private readonly drawn: Partial<Record<LinkState, ClusterRays>> = {};

  constructor(
    private readonly scenario: Scenario,
    private readonly environment: DropEnvironment,
    private readonly tx: Terminal,
    rx: Terminal,
  ) {
    const ends = tx.id < rx.id ? [tx, rx] : [rx, tx];
    const parked = ({ motion }: Terminal) => motion.toS === Infinity && motion.topSpeedMps(motion) === 0;
    this.ends = ends;
    this.uneven = areUneven(ends);
    this.wavelengthM = SPEED_OF_LIGHT_MPS / scenario.radio.carrierHz;
    this.stretches = ends.every(parked) ? ONE_STRETCH : stretchesOf(ends, environment.updateS);
    this.first = this.stretches.at(scenario.startS);
    this.level = new LinkLevel(environment, scenario.radio.carrierHz, ends, (...name) => this.stream(...name));
    this.odometer = new Odometer(ends, this.stretches, this.first);
  }

  stretchAt(timeS: number): number {
    return Math.max(this.first, this.stretches.at(timeS));
  }

  state(timeS: number): LinkState {
    return this.level.state(this.stretches.span(this.stretchAt(timeS)).fromS);
  }

  meanPower(timeS: number): number | undefined {
    const isPlain = ({ elements: [first] }: Terminal) => first.slantRad === 0 && first.pattern.kind === 'isotropic';
    if (!this.ends.every(isPlain)) return undefined;
    const { fromS, toS } = this.stretches.span(this.stretchAt(timeS));
    const state = this.level.state(fromS);
    const [fromDb, toDb] = [fromS, toS].map((edgeS) => this.level.gainDb(state, this.placesM(edgeS)));
    return 10 ** ((fromDb + ((toDb - fromDb) * (timeS - fromS)) / (toS - fromS)) / 10);
  }

  fastestHz(span: Span): number {
    return fastestShiftHz(this.ends, this.environment.scattererSpeedMps, this.wavelengthM, span);
  }

  latestS({ fromS, toS }: Span): number {
    const delaysS = this.level.states().flatMap((state) => this.rays(state).taps.map(({ delayS }) => delayS));
    if (this.scenario.radio.delayReference === 'los') return Math.max(...delaysS);
    const [first, last] = [fromS, toS].map((timeS) => this.stretches.span(this.stretchAt(timeS)));
    const apartM = farthestApartM({ tx: this.ends[0], rx: this.ends[1] }, [first.fromS, last.toS]);
    return Math.max(...delaysS) + apartM / SPEED_OF_LIGHT_MPS;
  }

  private placesM(timeS: number): Float64Array[] {
    return this.ends.map((end) => referenceM(end, timeS));
  }

  private stream(...name: string[]): Random {
    return randomStream(this.scenario.seed, 'tr37885', this.ends[0].id, this.ends[1].id, ...name);
  }

  private rays(state: LinkState): ClusterRays {
    if (this.drawn[state]) return this.drawn[state];
    const table = this.level.table(state);
    const random = this.stream('clusters', state);
    const placesM = this.placesM(this.stretches.span(this.first).fromS);
    const large = drawLargeScale(table, this.scenario.radio.carrierHz, this.level.shadow(state, placesM), random);
    const { scattererSpeedMps } = this.environment;
    const laws = { spreadsDeg: table.clusterSpreadsDeg, crossPolarDb: table.crossPolarDb, scattererSpeedMps };
    this.drawn[state] = new ClusterRays(drawClusters(table, large, random), laws, random);
    return this.drawn[state];
  }

  private tonesDuring(stretch: number): ToneSet {
    const { wavelengthM, level } = this;
    const span = this.stretches.span(stretch);
    const lengthS = span.toS - span.fromS;
    const state = level.state(span.fromS);
    const rays = this.rays(state);
    const travels = this.ends.map((end) => travel(end, span));
    const [from, to] = [travels.map(({ fromM }) => fromM), travels.map(({ toM }) => toM)];
    const { turnRad, dipRad } = lineOf(from, to);

    const dopplerHz = rays.shorteningMps.map((speedMps) => speedMps / wavelengthM);
    const turns = dopplerHz.map((hz) => hz * span.fromS);
    this.odometer.addTravel(rays, stretch, 1 / wavelengthM, turns);
    const ends = travels.map(({ velocityMps, headingRad }, end) => {
      const directions = rays.directions(end, turnRad, end === 0 ? dipRad : -dipRad);
      addAlong(directions, velocityMps, 1 / wavelengthM, dopplerHz);
      return { terminal: this.ends[end], headingRad, directions };
    });
    const [fromM, toM] = [from, to].map(([a, b]) => distanceM(a, b));
    if (rays.taps[0].component === 'los') {
      turns[0] = -fromM / wavelengthM;
      dopplerHz[0] = (fromM - toM) / lengthS / wavelengthM;
    }

    const flightS = this.scenario.radio.delayReference === 'los' ? 0 : fromM / SPEED_OF_LIGHT_MPS;
    const taps = rays.taps.map((tap) => ({ ...tap, delayS: tap.delayS + flightS }));
    const [fromDb, toDb] = [level.gainDb(state, from), level.gainDb(state, to)];
    const growthPerS = ((Math.LN10 / 20) * (toDb - fromDb)) / lengthS;
    const gains = rays.gains(10 ** (fromDb / 20), turns);
    return tonesOf({ originS: span.fromS, growthPerS, wavelengthM, taps, dopplerHz, ends, gains }, this.tx);
  }
}
