import type { LengthWaves } from '../../../model/factors/factor.js';
import { placeOn, StraightMotion } from '../../../model/motion/motion.js';
import type { Ray } from '../../../model/paths/path-source.js';
import { LANE_ROW_BYTES, MAX_INSTANTS, ROUTE_BYTES, ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Single } from '../bounds/kept-paths.js';
import { curvedMotion, factorRoughness } from '../bounds/path-bounds.js';
import type { Instants } from '../fit/instants.js';
import type { Cell } from '../plan/timeline.js';
import type { Workspace } from '../workspace.js';
import type { AperturePair, Target } from './aperture-pair.js';
import type { DelayGrid } from './delay-grid.js';
import { Envelopes } from './envelopes.js';

const TURNS_PER_RAD = 0.5 / Math.PI;
const pointM = new Float64Array(3);

/** Evaluates rays one by one, for each element pair, from the exact geometry. */
export class Singles {
  /** Addresses of the routes that each end looks toward, where that is not the other end: a scatterer, or an image. */
  private readonly fromTx: number;
  private readonly fromRx: number;
  /** Addresses of float32 rows. */
  private readonly waves: number;
  private readonly scale: number;
  private readonly spare: number;
  private envelopeRows = 0;
  private readonly envelopes: Envelopes;

  constructor(
    private readonly ends: AperturePair,
    private readonly atBins: boolean,
    private readonly workspace: Workspace,
  ) {
    const { heap } = workspace;
    this.fromTx = heap.allocate(ROUTE_BYTES);
    this.fromRx = heap.allocate(ROUTE_BYTES);
    this.waves = heap.allocate(LANE_ROW_BYTES);
    this.scale = heap.allocate(LANE_ROW_BYTES);
    this.spare = heap.allocate(LANE_ROW_BYTES);
    this.envelopes = new Envelopes(ends, workspace);
  }

  /** `bounded` is the cell of its bounds. A `grid` takes the ray and its power in place of the target's samples. */
  add(single: Single, bounded: Cell, target: Target, grid?: DelayGrid): void {
    const { ray, bounds } = single;
    const { heap, budget } = this.workspace;
    const { samples, routes } = target;
    const { instants, pairs } = samples;
    const { tx, rx, patterned } = this.ends;
    const { uniform, largest } = bounds.factors;
    const terms = uniform ? [] : bounds.factors.terms;
    const twinned = terms.find(({ factor }) => factor.twin)?.factor;
    const others = terms.length > (twinned ? 1 : 0);
    const unweighted =
      (Math.sqrt(ray.gainRe ** 2 + ray.gainIm ** 2) * bounds.largest * tx.peakAmplitude * rx.peakAmplitude) / largest;

    if (ray.via) this.writeVia(ray.via, instants);
    if (twinned?.twin) {
      this.lengths(ray, routes.tx.reference, routes.rx.reference, instants);
      this.writeWaves(twinned.twin, instants.count);
    }
    if (others) {
      this.envelopeRows ||= heap.allocate(2 * pairs * LANE_ROW_BYTES);
      const error = this.envelopes.write(single, twinned, bounded, target, this.envelopeRows);
      samples.neededSquared += ((unweighted * error) / budget.envelope) ** 2;
    }
    const power = grid ? this.spare : samples.power;
    let roughest = 0;
    for (let pair = 0; pair < pairs; pair++) {
      const [txElement, rxElement] = [pair % tx.elements.length, Math.floor(pair / tx.elements.length)];
      const [from, to] = [routes.tx.elements + txElement * ROUTE_BYTES, routes.rx.elements + rxElement * ROUTE_BYTES];
      if (!twinned || from !== routes.tx.reference || to !== routes.rx.reference) this.lengths(ray, from, to, instants);
      const waves = twinned ? this.waves : 0;
      const envelope = others ? this.envelopeRows + 2 * pair * LANE_ROW_BYTES : 0;
      const constant = uniform ? largest : 1;
      const error = patterned ? this.writePatterns(ray, txElement, rxElement, waves, target) : 0;
      if (error > 0) {
        // The weights without the patterns, for their size alone.
        this.weigh(ray, constant, waves, envelope, instants.count, this.spare);
        roughest = Math.max(roughest, error * this.peakWeight(instants.count));
      }
      this.weigh(ray, constant, patterned ? this.scale : waves, envelope, instants.count, power);
      if (grid) grid.spread(pair, target);
      else this.place(pair, target);
    }
    roughest +=
      unweighted * (factorRoughness(bounds.factors, instants.stepS) + largest * this.viaRoughness(ray, target));
    samples.roughSquared += roughest ** 2;
    if (!grid) samples.peak = Math.max(samples.peak, samples.peakAt(0));
  }

  /** Fills the workspace's weights from its lengths. */
  private weigh(ray: Ray, constant: number, scale: number, envelope: number, count: number, power: number): void {
    const { kernel, lengths, weights } = this.workspace;
    const { product, exponent, coreM, floorM } = ray.spreading;
    kernel.pathWeights({
      lengthsM: lengths,
      instants: count,
      product,
      exponent,
      coreM,
      floorM,
      gainRe: constant * ray.gainRe,
      gainIm: constant * ray.gainIm,
      scale,
      envelope,
      out: weights,
      power,
    });
  }

  private peakWeight(count: number): number {
    const { kernel, weights } = this.workspace;
    return Math.hypot(kernel.peak(weights, count), kernel.peak(weights + LANE_ROW_BYTES, count));
  }

  /** The relative error that the corners of a scatterer's own course leave between the instants. */
  private viaRoughness(ray: Ray, { cell, samples: { instants } }: Target): number {
    const curved = instants.stepS > 0 ? curvedMotion(ray, this.ends.bounds.get(cell)) : undefined;
    const radPerM = 2 * this.workspace.wavenumberRadPerM;
    return curved?.roughness(radPerM, radPerM * curved.cluster.armM, instants.stepS) ?? 0;
  }

  /** Adds the weights to one element pair, at the delay of the lengths. */
  private place(pair: number, { samples, carrierReferenceM: carrier, delayReferenceM: delay }: Target): void {
    const { kernel, lengths, weights, turnsPerM, edgeRadPerM, shape } = this.workspace;
    const {
      instants: { count },
      nodes,
      pairs,
    } = samples;
    const out = samples.values + 8 * pair * nodes.count;
    if (this.atBins && shape.domain === 'taps') {
      const tapsPerM = edgeRadPerM / Math.PI;
      kernel.addSinc({
        weights,
        lengthsM: lengths,
        carrierReferenceM: carrier,
        delayReferenceM: delay,
        turnsPerM,
        tapsPerM,
        firstTap: shape.firstBin,
        instants: count,
        pairs,
        taps: nodes.count,
        samples: out,
      });
    } else {
      kernel.addPath({
        weights,
        lengthsM: lengths,
        carrierReferenceM: carrier,
        delayReferenceM: delay,
        turnsPerM,
        slopes: nodes.slopes,
        instants: count,
        pairs,
        nodes: nodes.count,
        samples: out,
      });
    }
  }

  private writeVia({ motion, offsetM }: NonNullable<Ray['via']>, { timesS, address, count }: Instants): void {
    const { kernel } = this.workspace;
    if (motion instanceof StraightMotion && offsetM[0] === 0 && offsetM[1] === 0) {
      kernel.straightRow(motion.xM, motion.vxMps, address, count, this.fromTx);
      kernel.straightRow(motion.yM, motion.vyMps, address, count, this.fromTx + ROW_BYTES);
      kernel.straightRow(motion.zM + offsetM[2], motion.vzMps, address, count, this.fromTx + 2 * ROW_BYTES);
    } else {
      for (let k = 0; k < count; k++) this.store(placeOn(motion, offsetM, timesS[k], pointM), this.fromTx, k);
    }
  }

  private load(route: number, instant: number): Float64Array {
    const { f64 } = this.workspace.heap;
    for (let axis = 0; axis < 3; axis++) pointM[axis] = f64[route / 8 + axis * MAX_INSTANTS + instant];
    return pointM;
  }

  private store(positionM: Float64Array, route: number, instant: number): void {
    const { f64 } = this.workspace.heap;
    for (let axis = 0; axis < 3; axis++) f64[route / 8 + axis * MAX_INSTANTS + instant] = positionM[axis];
  }

  /** Fills the workspace's lengths, and the images of the ends if the ray has a mirror. */
  private lengths({ via, mirror }: Ray, from: number, to: number, { count }: Instants): void {
    const { kernel, lengths } = this.workspace;
    if (via) {
      kernel.lengthsViaRoute(from, to, this.fromTx, count, lengths);
      return;
    }
    for (let k = 0; mirror && k < count; k++) {
      this.store(mirror.ofReceiver(this.load(to, k), pointM), this.fromTx, k);
      if (this.ends.rx.patterned) this.store(mirror.ofTransmitter(this.load(from, k), pointM), this.fromRx, k);
    }
    kernel.lengthsDirect(from, mirror ? this.fromTx : to, count, lengths);
  }

  private writeWaves({ amplitudeDb, wavenumbersRadPerM, phasesRad }: LengthWaves, count: number): void {
    const { kernel, heap, lengths } = this.workspace;
    const bytes = 16 * phasesRad.length;
    const address = heap.allocate(bytes);
    const { f64 } = heap;
    // The kernel reads pairs of turns per metre and turns.
    for (let k = 0, at = address / 8; k < phasesRad.length; k++, at += 2) {
      f64[at] = wavenumbersRadPerM[k] * TURNS_PER_RAD;
      f64[at + 1] = phasesRad[k] * TURNS_PER_RAD;
    }
    kernel.shadowing({
      waves: address,
      count: phasesRad.length,
      octaves: (amplitudeDb / 20) * Math.log2(10),
      lengthsM: lengths,
      instants: count,
      out: this.waves,
    });
    heap.release(address, bytes);
  }

  /** Fills `scale` with both patterns, times the row `waves` if there is one, and returns their error between the instants. */
  private writePatterns(
    { via, mirror }: Ray,
    txElement: number,
    rxElement: number,
    waves: number,
    { samples, routes }: Target,
  ): number {
    const { workspace, spare } = this;
    const { tx, rx } = this.ends.patterns;
    const { count, stepS } = samples.instants;
    const fromTx = via || mirror ? this.fromTx : routes.rx.elements + rxElement * ROUTE_BYTES;
    const fromRx = via ? this.fromTx : mirror ? this.fromRx : routes.tx.elements + txElement * ROUTE_BYTES;
    tx.reset(1);
    rx.reset(1);
    tx.write(routes.tx, txElement, { route: fromTx }, count, stepS > 0, this.scale);
    rx.write(routes.rx, rxElement, { route: fromRx }, count, stepS > 0, spare);
    const { f32 } = workspace.heap;
    for (let k = 0; k < count; k++) f32[this.scale / 4 + k] *= f32[spare / 4 + k] * (waves ? f32[waves / 4 + k] : 1);
    return tx.errorWith(rx, 0);
  }
}
