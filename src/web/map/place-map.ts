import type { LaidRoad } from '../../client/index.js';
import { html } from '../dom.js';
import type { AxisSpec } from '../plot/axis.js';
import { Plot } from '../plot/plot.js';
import { fixed } from '../plot/units.js';
import type { Scene } from '../state/scene.js';
import { Backdrop } from './backdrop.js';
import type { Framing } from './framing.js';
import { addGestures, type Grip, type Movable } from './gestures.js';
import { buildingPainter, buildingsOf, roadPainter } from './ground.js';
import { GROUND, Pen } from './pen.js';
import { nearest, type PlacedNode, placeNode } from './placed-nodes.js';
import { type Camera, cameraOn, type Point, Viewport } from './viewport.js';

const COLOURS = { end: '#ffffff', body: '#f0a35e', bystander: '#9aa5b9' };
/** How near a node the pointer takes hold of it. */
const REACH_PX = matchMedia('(pointer: coarse)').matches ? 18 : 8;

const WHY_FIXED =
  'Traffic is drawn from the seed, so it cannot be dragged. To place a vehicle, add a node in the JSON.';

/** A node's id, or a place in the scenario's list of scatterers. */
export type Target = string | number;

/** What a user can do to the nodes. `move` resolves when it has taken effect or been refused. */
export interface NodeActions {
  hold(): void;
  move(target: Target, byM: Point): Promise<void>;
  transmitFrom(id: string): void;
}

/** What a view adds to the place. */
export interface Overlay {
  /** How many of the link's ends are named, from the transmitter on. With one, a click chooses it. */
  ends: 1 | 2;
  /** In place of a node's usual colour. */
  colourOf?(id: string): string | undefined;
  /** On the roads, below the buildings. */
  below?(pen: Pen): void;
  /** On the buildings, below the nodes. */
  above?(pen: Pen, nodes: Map<string, PlacedNode>, timeS: number): void;
  /** The vehicle or listed scatterer that it draws within reach of a place. */
  thingAt?(placeM: Point, reachM: number, timeS: number): Thing | undefined;
}

/** What comes from the seed has no place in a list. */
export interface Thing {
  positionM: number[];
  listed?: number;
}

/** The place from above: roads, buildings and nodes. It can be panned and zoomed, and its nodes dragged. */
export class PlaceMap implements Movable {
  readonly plot: Plot;
  /** As last drawn. */
  view?: Viewport;
  /** Called when the user has moved the camera, or the area has another size. */
  onView?: () => void;
  private readonly canvas = html('canvas', { class: 'map', tabindex: 0, role: 'img', 'aria-label': 'Map' });
  private readonly remark = html('p', { class: 'remark', role: 'status' });
  private shown?: { scene: Scene; framing: Framing; colour: AxisSpec; identity: string };
  private roads?: Backdrop;
  private buildings?: Backdrop;
  /** The user's own, in place of the framing. */
  private camera?: Camera;
  private dragged?: { target: Target; fromM: number[]; byM: Point };
  private nodes = new Map<string, PlacedNode>();
  private timeS = 0;

  constructor(
    figureId: string,
    private readonly actions: NodeActions,
    private readonly overlay: Overlay,
  ) {
    this.plot = new Plot(figureId, { colourBar: true });
    this.plot.area.append(this.canvas, this.remark);
    this.plot.onResize = () => this.look(this.camera);
    this.plot.describe = (x, y) => `${fixed(x, 1)} m, ${fixed(y, 1)} m`;
    addGestures(this.canvas, this);
  }

  /** An edit of the same place keeps the camera, and the roads until `setRoads`. */
  setScene(scene: Scene, framing: Framing, colour: AxisSpec, timeS: number): void {
    const buildings = buildingsOf(scene);
    const ids = scene.record.scenario.nodes.map(({ id }) => id);
    const identity = JSON.stringify([scene.settings.input.preset, ids, buildings.length, buildings.at(0)?.outlineM]);
    if (identity !== this.shown?.identity) [this.camera, this.roads] = [undefined, undefined];
    this.buildings = buildings.length > 0 ? new Backdrop(buildingPainter(buildings)) : undefined;
    this.shown = { scene, framing, colour, identity };
    this.dragged = undefined;
    this.remark.textContent = '';
    this.draw(timeS);
  }

  setRoads(roads: LaidRoad[]): void {
    this.roads = roads.length > 0 ? new Backdrop(roadPainter(roads)) : undefined;
    this.draw();
  }

  draw(timeS = this.timeS): void {
    this.timeS = timeS;
    const { plot, canvas, overlay } = this;
    const { widthPx, heightPx } = plot;
    const context = canvas.getContext('2d', { alpha: false });
    if (!this.shown || !context || widthPx === 0 || heightPx === 0) return;
    const { scene, framing, colour } = this.shown;
    const view = new Viewport(this.camera ?? cameraOn(framing(timeS, widthPx), widthPx, heightPx), widthPx, heightPx);
    this.view = view;
    const [x, y] = view.box;
    plot.setAxes({ x: { label: 'x', unit: 'm', domain: x }, y: { label: 'y', unit: 'm', domain: y }, colour });
    const [width, height] = [widthPx, heightPx].map((lengthPx) => Math.round(lengthPx * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    context.setTransform(width / widthPx, 0, 0, height / heightPx, 0, 0);
    context.fillStyle = GROUND;
    context.fillRect(0, 0, widthPx, heightPx);

    const placed = scene.record.scenario.nodes.flatMap(
      (node) => placeNode(node, timeS, node.id === this.dragged?.target ? this.dragged.byM : undefined) ?? [],
    );
    this.nodes = new Map(placed.map((node) => [node.id, node]));
    const pen = new Pen(context, view);
    this.roads?.drawOn(context, view);
    overlay.below?.(pen);
    this.buildings?.drawOn(context, view);
    overlay.above?.(pen, this.nodes, timeS);
    this.drawNodes(pen, scene);
    if (typeof this.dragged?.target !== 'number') return;
    const { fromM, byM } = this.dragged;
    pen.disc([fromM[0] + byM[0], fromM[1] + byM[1]], 5.5, COLOURS.body);
  }

  pan(byPx: Point): void {
    this.look(this.view?.panned(byPx));
  }

  zoom(factor: number, aroundPx?: Point): void {
    this.look(this.view?.zoomed(factor, aroundPx));
  }

  fit(): void {
    this.look(undefined);
  }

  press(atPx: Point): void {
    const found = this.view && this.findAt(this.view, atPx);
    this.remark.textContent = found && found.target === undefined ? WHY_FIXED : '';
  }

  gripAt(atPx: Point): Grip | undefined {
    const { view, actions } = this;
    if (!view) return undefined;
    const { mPerPx } = view.camera;
    const { target, positionM: fromM = [] } = this.findAt(view, atPx) ?? {};
    if (target === undefined) return undefined;
    let ours: typeof this.dragged;
    const putBack = () => {
      if (this.dragged === ours) this.dragged = undefined;
      this.draw();
    };
    return {
      drag: ([x, y]) => {
        if (!ours) actions.hold();
        ours = { target, fromM, byM: [x * mPerPx, -y * mPerPx] };
        // The framing follows the nodes, and would pull the ground from under the pointer.
        [this.camera, this.dragged] = [view.camera, ours];
        this.draw();
      },
      drop: () => ours && void actions.move(target, ours.byM).then(putBack),
      cancel: putBack,
      click: () => this.overlay.ends === 1 && typeof target === 'string' && actions.transmitFrom(target),
    };
  }

  /** The nearest node within reach, or else what the overlay has there. */
  private findAt(view: Viewport, atPx: Point): { positionM: number[]; target?: Target } | undefined {
    const [placeM, reachM] = [view.toM(atPx), REACH_PX * view.camera.mPerPx];
    const node = nearest([...this.nodes.values()], placeM, reachM);
    if (node) return { positionM: node.positionM, target: node.id };
    const thing = this.overlay.thingAt?.(placeM, reachM, this.timeS);
    return thing && { positionM: thing.positionM, target: thing.listed };
  }

  private look(camera?: Camera): void {
    this.camera = camera;
    this.draw();
    this.onView?.();
  }

  private drawNodes(pen: Pen, scene: Scene): void {
    const ends = scene.ends.slice(0, this.overlay.ends).flatMap(({ id }) => this.nodes.get(id) ?? []);
    for (const node of this.nodes.values()) {
      const colour = this.overlay.colourOf?.(node.id);
      if (node.body) pen.body(node.body, colour ?? COLOURS.body);
      else if (!ends.includes(node)) pen.disc(node.positionM, colour ? 5.5 : 3.5, colour ?? COLOURS.bystander);
    }
    for (const { positionM, body } of ends) pen.disc(positionM, body ? 3.5 : 5.5, COLOURS.end);
    const [tx, rx] = ends;
    if (!tx) return;
    const txSide = !rx || tx.positionM[1] > rx.positionM[1] ? 1 : -1;
    pen.label(tx.positionM, `Tx ${tx.id}`, txSide);
    if (rx) pen.label(rx.positionM, `Rx ${rx.id}`, -txSide);
  }
}
