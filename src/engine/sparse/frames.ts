import type { AntennaElement, Terminal } from '../../model/antennas/terminal.js';
import type { Link } from '../../model/link.js';
import type { Span } from '../../model/motion/kinematics.js';
import type { PathFinder, PathSets, RaySource } from '../../model/paths/path-source.js';
import { byWindows } from '../../model/scene/windows.js';
import { frameTimeS } from '../../scenario/frames.js';
import { Lease } from '../heap.js';
import type { ResolvedOptions } from '../options.js';
import type { FrameShape } from '../shape.js';
import { Band } from './band.js';
import { Beam, Heading } from './beam.js';
import { hasTwin } from './clouds.js';
import { Course, Gap, Piece } from './course.js';
import { Outlines } from './outlines.js';
import { mostTurnRad, type Refusal, type Setting, sumPair } from './pair.js';
import type { Strand } from './strand.js';
import type { Workspace } from './workspace.js';

/** The grid's aliases stay within this share of the tolerance on one path, and within the second were all paths in phase. */
const GRID_SHARES = [1 / 64, 1 / 3];
const MOST_SYMBOLS = 64;
/** Past this many points, `dpss` gains more by leaving out whole groups, and float32 sums grow coarse. */
const MOST_POINTS = 50_000;
/** The beams of a piece keep 12 bytes for each element and point. */
const MOST_SIGHTS = 1e6;
/** A frame that needs more pieces, or more tries at them, is long enough to be a block of `dpss`. */
const MOST_PIECES = 32;
const MOST_TRIES = 160;
/** A heading may be this share of the tolerance off its parabola, in radians, for patterns as steep as 20 dB in a degree. */
const HEADING_SHARE = 1e-3;
/** The levels whose errors float32 can still square. */
const LEVELS = [1e-12, 1e12];

/** The work on one frame. */
interface Frame {
  readonly timeS: number;
  /** For each element pair. */
  readonly paths: PathSets[];
  readonly setting: Setting;
  readonly workspace: Workspace;
  readonly out: Float32Array;
  readonly offset: number;
  tries: number;
}

export class LoneFrames {
  private readonly settings: Setting[] = [];
  private readonly spare: Strand[] = [];
  private readonly finders: PathFinder[];
  private readonly outlines: (span: Span) => Outlines;
  private readonly beams: number;
  private readonly meanPower: Float64Array | undefined;

  constructor(
    private readonly link: Link,
    source: RaySource,
    private readonly options: ResolvedOptions,
    private readonly shape: FrameShape,
  ) {
    const { tx, rx } = link;
    const { components, normalize } = options;
    const known = new Map<string, PathFinder>();
    this.finders = rx.elements.flatMap(({ slantRad: rxSlantRad }) =>
      tx.elements.map(({ slantRad: txSlantRad }) => {
        const key = `${txSlantRad} ${rxSlantRad}`;
        const finder = known.get(key) ?? source.select({ components, txSlantRad, rxSlantRad });
        known.set(key, finder);
        return finder;
      }),
    );
    const [fromS, toS] = [Math.max(tx.motion.fromS, rx.motion.fromS), Math.min(tx.motion.toS, rx.motion.toS)];
    this.outlines = byWindows(
      (windows) => new Outlines(link, { fromS: Math.max(fromS, windows.fromS), toS: Math.min(toS, windows.toS) }),
      1,
    );
    this.beams = [...tx.elements, ...rx.elements].filter(isPatterned).length;
    this.meanPower = normalize === 'power' ? new Float64Array(shape.symbols) : undefined;
  }

  /** Says whether it has written the frame. That depends on the frame alone. */
  render(number: number, workspace: Workspace, out: Float32Array, offset: number): boolean {
    const { link, shape } = this;
    const { scenario } = link.world;
    const timeS = frameTimeS(scenario, number);
    const whole = new Piece(timeS, scenario.radio.symbolPeriodS, 0, shape.symbols);
    const paths = this.finders.map((find) => find(whole));
    let points = 0;
    for (const { clouds } of paths.length > 1 ? new Set(paths) : paths) {
      if (!clouds.every(hasTwin)) return false;
      points = Math.max(
        points,
        clouds.reduce((sum, cloud) => sum + cloud.points.members.length, 0),
      );
    }
    if (points > MOST_POINTS || points * this.beams > MOST_SIGHTS) return false;

    const speedMps = points > 0 ? link.tx.motion.topSpeedMps(whole) + link.rx.motion.topSpeedMps(whole) : 0;
    const setting = this.settingFor(points);
    const turns = (setting.band.radPerM * speedMps * whole.halfS) / (0.95 * mostTurnRad(setting.tolerance));
    const pieces = Math.min(shape.symbols, Math.ceil(Math.max(turns || 0, shape.symbols / MOST_SYMBOLS)));
    if (pieces > MOST_PIECES) return false;
    const frame = { timeS, paths, setting, workspace, out, offset, tries: 0 };
    for (let k = 0, first = 0; k < pieces; k++) {
      const end = Math.round(((k + 1) * shape.symbols) / pieces);
      if (!this.renderRun(frame, first, end - first)) return false;
      first = end;
    }
    if (this.meanPower) this.normalize(this.meanPower, out, offset);
    return true;
  }

  /** Evenly spaced scatterers can add in phase at an alias, to √points times their level, where the response shows nothing. */
  private settingFor(points: number): Setting {
    const { link, shape } = this;
    const { tolerance } = this.options;
    const octave = 32 - Math.clz32(Math.max(1, points - 1));
    this.settings[octave] ??= {
      band: new Band(
        link.world.scenario.radio,
        shape,
        tolerance * Math.min(GRID_SHARES[0], GRID_SHARES[1] / 2 ** (octave / 2)),
      ),
      bins: shape.bins,
      tolerance,
      delaysFromLos: link.delaysFromLos,
      spare: this.spare,
    };
    return this.settings[octave];
  }

  /** Halves the run until it holds. One symbol has no series in time, so it holds whatever the paths do. */
  private renderRun(frame: Frame, first: number, symbols: number): boolean {
    const piece = new Piece(frame.timeS, this.link.world.scenario.radio.symbolPeriodS, first, symbols);
    if (++frame.tries > MOST_TRIES) return false;
    const lease = new Lease(frame.workspace.heap);
    const refusal = this.renderPiece(frame, piece, lease);
    lease.release();
    if (refusal !== 'too long' || symbols === 1) return !refusal;
    const half = symbols >> 1;
    return this.renderRun(frame, first, half) && this.renderRun(frame, first + half, symbols - half);
  }

  private renderPiece(
    { paths, setting, workspace, out, offset }: Frame,
    piece: Piece,
    lease: Lease,
  ): Refusal | undefined {
    const { link, shape, meanPower } = this;
    const [from, to] = [endOf(link.tx, piece, workspace, lease), endOf(link.rx, piece, workspace, lease)];
    if (Math.max(from.strayRad, to.strayRad) > HEADING_SHARE * setting.tolerance) return 'too long';
    const apart = new Gap(from.reference, link.tx === link.rx ? from.reference : to.reference);
    const outlines = { window: this.outlines(piece), piece: new Outlines(link, piece) };
    meanPower?.fill(0, piece.first, piece.first + piece.symbols);
    let [power, error, steadyError] = [0, 0, 0];
    for (let pair = 0; pair < paths.length; pair++) {
      const [txIndex, rxIndex] = [pair % shape.tx, Math.floor(pair / shape.tx)];
      const ends = {
        piece,
        tx: from.courses[txIndex],
        rx: to.courses[rxIndex],
        txBeam: from.beams[txIndex],
        rxBeam: to.beams[rxIndex],
        txReference: from.reference,
        rxReference: to.reference,
        apart,
      };
      const place = offset + 2 * shape.bins * (pair * shape.symbols + piece.first);
      const sum = sumPair(paths[pair], ends, outlines, setting, workspace, out, place, meanPower);
      if (typeof sum === 'string') return sum;
      power += sum.leastPower / paths.length;
      error = Math.max(error, sum.error);
      steadyError = Math.max(steadyError, sum.steadyError);
    }
    const level = Math.sqrt(power);
    const allowed = setting.tolerance * level;
    if (!(level >= LEVELS[0] && level <= LEVELS[1] && steadyError <= 0.6 * allowed)) return 'unfit';
    return error <= allowed ? undefined : 'too long';
  }

  private normalize(meanPower: Float64Array, out: Float32Array, offset: number): void {
    const { rx, tx, symbols, bins } = this.shape;
    for (let row = 0, at = offset; row < rx * tx * symbols; row++) {
      const power = meanPower[row % symbols] / (rx * tx);
      const scale = power > 0 ? 1 / Math.sqrt(power) : 0;
      for (const end = at + 2 * bins; at < end; at++) out[at] *= scale;
    }
  }
}

const isPatterned = ({ pattern }: AntennaElement) => pattern.kind !== 'isotropic';

/** One end during a piece. An element at its node's reference point shares that course, which spares the kernel a leg. */
function endOf({ motion, elements, reference }: Terminal, piece: Piece, workspace: Workspace, lease: Lease) {
  const own = new Course().follow(motion, reference.offsetM, piece);
  const courses = elements.map(({ offsetM }) =>
    offsetM.every((metres, axis) => metres === reference.offsetM[axis])
      ? own
      : new Course().follow(motion, offsetM, piece),
  );
  const heading = elements.some(isPatterned) ? new Heading(motion, piece) : undefined;
  const beams = elements.map((element, k) =>
    heading && isPatterned(element) ? new Beam(element, courses[k], heading, workspace, lease) : undefined,
  );
  return { reference: own, courses, beams, strayRad: heading?.strayRad ?? 0 };
}
