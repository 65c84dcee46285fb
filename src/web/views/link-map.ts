import type { LinkLevels, Path, PathList, ProlateClient, TrafficBody } from '../../client/index.js';
import { distanceM } from '../data/motion.js';
import { MOST_PATHS, pathPower } from '../data/survey.js';
import { byId } from '../dom.js';
import type { Framing } from '../map/framing.js';
import type { Footprint, Pen } from '../map/pen.js';
import { type NodeActions, PlaceMap, type Thing } from '../map/place-map.js';
import { nearest, type PlacedNode } from '../map/placed-nodes.js';
import type { Point } from '../map/viewport.js';
import { colourOf } from '../plot/colours.js';
import { counted, quantity } from '../plot/units.js';
import type { Interval } from '../signal/picture.js';
import { linkQuery, type Scene } from '../state/scene.js';
import { STATE_NAMES } from './link-states.js';

/** Of each path's power, against the strongest path of the instant. */
const RANGE_DB: Interval = [-100, 0];
/** Paths that are further than this from the playhead would put their vehicles in wrong places, and are dimmed. */
const STALE_S = 2;
/** So many of the strongest discrete paths are drawn as lines. */
const LINES = 8;
/** A path's scatterer is a listed one if it lies this near it. */
const SAME_M = 1e-3;
const TRAFFIC = '#6f7b93';

/** What the server says of one instant. A radar has no state. */
export interface Instant {
  list: PathList;
  traffic: TrafficBody[];
  state?: LinkLevels['state'];
}

type Coloured = Path & { colour: string };

const moved = (positionM: number[], velocityMps: number[], sinceS: number) =>
  positionM.map((partM, axis) => partM + velocityMps[axis] * sinceS);

function footprint({ positionM, velocityMps, headingDeg, lengthM, widthM }: TrafficBody, sinceS: number): Footprint {
  return {
    positionM: moved(positionM, velocityMps, sinceS),
    headingRad: (headingDeg * Math.PI) / 180,
    lengthM,
    widthM,
  };
}

export async function loadInstant(client: ProlateClient, scene: Scene, timeS: number, signal: AbortSignal) {
  const { id } = scene.record;
  const [tx, rx] = scene.ends.map((node) => node.id);
  const [list, traffic, levels] = await Promise.all([
    client.paths(id, { ...linkQuery(scene), timeS, limit: MOST_PATHS, signal }),
    scene.model.bodies ? client.traffic(id, { tx, rx, timeS, signal }) : undefined,
    tx === rx ? undefined : client.links(id, { tx: [tx], rx: [rx], timeS, signal }),
  ]);
  return { list, traffic: traffic?.vehicles ?? [], state: levels?.links.at(0)?.state } satisfies Instant;
}

/** One link in its place: the traffic, each scatterer in the colour of its path's power, and the strongest paths. */
export class LinkMap {
  readonly map: PlaceMap;
  private readonly badge = byId('link-state', HTMLElement);
  private scene?: Scene;
  private shown?: Instant & { dots: Coloured[]; lines: Coloured[]; text: string };

  constructor(actions: NodeActions) {
    this.map = new PlaceMap('road', actions, {
      ends: 2,
      above: (...drawn) => this.drawPaths(...drawn),
      thingAt: (...where) => this.thingAt(...where),
    });
  }

  get parts(): HTMLElement[] {
    return [...this.map.plot.parts, this.badge];
  }

  setScene(scene: Scene, framing: Framing, timeS: number): void {
    [this.scene, this.shown] = [scene, undefined];
    this.map.setScene(scene, framing, { label: 'Rel. power', unit: 'dB', domain: RANGE_DB }, timeS);
  }

  show(instant: Instant): void {
    const { list, traffic, state } = instant;
    const strongest = Math.max(...list.paths.map(pathPower));
    // The strong and the discrete come last, and so lie on top.
    const rank = ({ kind }: Path) => Number(kind !== 'diffuse');
    const paths = list.paths
      .toSorted((a, b) => rank(a) - rank(b) || pathPower(a) - pathPower(b))
      .map((path) => ({ ...path, colour: colourOf(10 * Math.log10(pathPower(path) / strongest || 0), RANGE_DB) }));
    const bodies = new Set(traffic.map(({ positionM }) => positionM.slice(0, 2).join()));
    const hasBody = ({ kind, positionM = [], scatterer }: Path) =>
      bodies.has(positionM.slice(0, 2).join()) || (kind === 'mobile' && scatterer === undefined);
    // From above, a path over the ground is its twin. A cluster of a drop has no place.
    const hasCourse = ({ kind, grounds, positionM, reflectionsM }: Path) =>
      kind === 'los' || (kind !== 'diffuse' && !grounds && (positionM ?? reflectionsM) !== undefined);
    const dots = paths.filter((path) => path.positionM && !hasBody(path));
    const some = paths.length < list.total ? `${paths.length.toLocaleString('en-US')} of ` : '';
    const key = { static: '◆', mobile: '▬', diffuse: '∙' };
    const legend = Object.entries(key).filter(([kind]) => dots.some((dot) => dot.kind === kind));
    const text = [`${some}${counted(list.total, 'path')}`, ...legend.map(([kind, sign]) => `${sign} ${kind}`)];
    this.shown = { ...instant, dots, lines: paths.filter(hasCourse).slice(-LINES), text: text.join(' · ') };
    this.badge.textContent = state ? STATE_NAMES[state] : '';
    this.badge.dataset.state = state;
    this.map.draw();
  }

  private thingAt(placeM: Point, reachM: number, timeS: number): Thing | undefined {
    const { scene, shown } = this;
    if (!scene || !shown || Math.abs(timeS - shown.list.timeS) >= STALE_S) return undefined;
    const sinceS = timeS - shown.list.timeS;
    const bodies = shown.traffic.filter(({ presence }) => presence > 0).map((vehicle) => footprint(vehicle, sinceS));
    const dots = shown.dots.flatMap(({ kind, positionM = [], velocityMps = [] }) =>
      kind === 'diffuse' ? [] : { kind, positionM: moved(positionM, velocityMps, sinceS) },
    );
    const vehicles = bodies.map((body) => ({ kind: 'mobile', positionM: body.positionM, body }));
    const found = nearest([...dots, ...vehicles], placeM, reachM);
    if (!found) return undefined;
    const { environment } = scene.record.scenario;
    const listed = ('scatterers' in environment ? environment.scatterers : []).findIndex(
      ({ positionM, velocityMps }) => distanceM(moved(positionM, velocityMps, timeS), found.positionM) < SAME_M,
    );
    if (listed >= 0) return { positionM: found.positionM, listed };
    return found.kind === 'mobile' ? found : undefined;
  }

  private drawPaths(pen: Pen, nodes: Map<string, PlacedNode>, timeS: number): void {
    const { scene, shown } = this;
    const [txM, rxM] = scene?.ends.map(({ id }) => nodes.get(id)?.positionM) ?? [];
    if (!txM || !rxM) return;
    const apart = `${quantity(distanceM(txM, rxM), 'm')} apart`;
    this.map.plot.say(shown ? `${apart} · ${shown.text}` : apart);
    if (!shown) return;
    const isFresh = Math.abs(timeS - shown.list.timeS) < STALE_S;
    const sinceS = isFresh ? timeS - shown.list.timeS : 0;
    const opacity = isFresh ? 1 : 0.35;
    pen.context.globalAlpha = opacity;
    const drawDots = (areDiffuse: boolean) => {
      for (const { kind, positionM = [], velocityMps = [], colour } of shown.dots) {
        if ((kind === 'diffuse') !== areDiffuse) continue;
        pen.scatterer(kind, moved(positionM, velocityMps, sinceS), velocityMps, colour);
      }
    };
    drawDots(true);
    for (const { kind, positionM, velocityMps = [], reflectionsM = [], colour } of isFresh ? shown.lines : []) {
      const course = [txM, ...(positionM ? [moved(positionM, velocityMps, sinceS)] : reflectionsM), rxM];
      const isDashed = kind === 'los' && shown.state !== 'los';
      pen.line(course, positionM ? `${colour}88` : colour, positionM ? 1 : 2, { isDashed });
    }
    drawDots(false);
    for (const vehicle of shown.traffic) {
      pen.context.globalAlpha = opacity * vehicle.presence;
      pen.body(footprint(vehicle, sinceS), TRAFFIC);
    }
    pen.context.globalAlpha = 1;
  }
}
