/**
 * Adds a cloud to the grid. Over a piece of a frame, a path is g · exp((α + jν)x + jγx²/2), and its moments are the
 * derivatives of that at x = 0. A run of points passes through short loops, whose values stay in registers.
 */

import { deposit, differentiate, locate } from './deposit';
import { COURSE_BYTES, QUAD_BYTES } from './layout';
import { LEG_BYTES, measureLegs } from './legs';
import { BACK, FROM_RX, FROM_TX, OUTWARD, RUN_QUADS } from './run';
import { boundErrors, direct, fade, spread, sumFigures, turnGains } from './weigh';

/**
 * `courses` are those of the two elements, and then of their reference points, which are read if `apart`. A
 * `fadeWidthM` of 0 means that the cloud does not fade out. `moments` is even.
 */
export function addCloud(
  points: usize,
  quads: u32,
  courses: usize,
  apart: bool,
  product: bool,
  exponent: f64,
  coreM: f32,
  floorM: f32,
  fadeEndM: f64,
  fadeRateM: f32,
  fadeWidthM: f32,
  fadeRad: f32,
  edgeShare: f32,
  linearError: f32,
  squareError: f32,
  txRows: usize,
  rxRows: usize,
  rowBytes: usize,
  slopeShare: f32,
  turnsPerM: f64,
  originM: f64,
  rowsPerM: f64,
  moments: u32,
  planes: usize,
  figures: usize,
): void {
  for (let done: u32 = 0; done < quads; done += RUN_QUADS) {
    const run = points + done * QUAD_BYTES;
    const count = min(RUN_QUADS, quads - done);
    const end = count * LEG_BYTES;
    measureLegs(run, count, courses, OUTWARD);
    measureLegs(run, count, courses + COURSE_BYTES, BACK);
    spread(end, product, exponent, coreM, floorM, figures);
    boundErrors(end, linearError, squareError, figures);
    if (fadeWidthM > 0) {
      if (apart) {
        measureLegs(run, count, courses + 2 * COURSE_BYTES, FROM_TX);
        measureLegs(run, count, courses + 3 * COURSE_BYTES, FROM_RX);
      }
      const fromTx = apart ? FROM_TX : OUTWARD;
      const fromRx = apart ? FROM_RX : BACK;
      if (!fade(end, fromTx, fromRx, fadeEndM, fadeRateM, fadeWidthM, fadeRad, edgeShare)) continue;
    }
    if (txRows !== 0 || rxRows !== 0)
      direct(end, txRows ? txRows + 16 * done : 0, rxRows ? rxRows + 16 * done : 0, rowBytes, slopeShare);
    turnGains(run, end, turnsPerM);
    sumFigures(run, end, figures);
    locate(end, originM, rowsPerM, figures);
    differentiate(end, moments, <f32>(2 * Math.PI * turnsPerM));
    deposit(end, moments, planes);
  }
}
