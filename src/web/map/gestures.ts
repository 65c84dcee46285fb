/** Turns pointers, the wheel, keys and three buttons into moves of a map. */
import { html } from '../dom.js';
import type { Point } from './viewport.js';

/** A pointer that has moved less than this is a click, and a finger may yet mean to scroll the page. */
const SLOP_PX = { mouse: 3, other: 8 };
const STEP = { factor: 1.6, px: 60 };
const PAN_KEYS: Record<string, Point> = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Something that the pointer went down on. Distances count from there. */
export interface Grip {
  drag(byPx: Point): void;
  drop(): void;
  cancel(): void;
  click(): void;
}

export interface Movable {
  /** A pointer has gone down, on something or not. */
  press(atPx: Point): void;
  gripAt(atPx: Point): Grip | undefined;
  pan(byPx: Point): void;
  zoom(factor: number, aroundPx?: Point): void;
  fit(): void;
}

const less = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];

export function addGestures(canvas: HTMLCanvasElement, map: Movable): void {
  const placeOf = ({ clientX, clientY }: { clientX: number; clientY: number }): Point => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const pointers = new Map<number, Point>();
  let press: { fromPx: Point; grip?: Grip; hasMoved: boolean } | undefined;
  const letGo = () => {
    if (press?.hasMoved) press.grip?.cancel();
    press = undefined;
  };

  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    const fromPx = placeOf(event);
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, fromPx);
    letGo();
    map.press(fromPx);
    press = pointers.size === 1 ? { fromPx, grip: map.gripAt(fromPx), hasMoved: false } : { fromPx, hasMoved: true };
  });
  canvas.addEventListener('pointermove', (event) => {
    const [now, before] = [placeOf(event), pointers.get(event.pointerId)];
    if (!before) canvas.classList.toggle('over-node', map.gripAt(now) !== undefined);
    if (!before || !press) return;
    const slopPx = SLOP_PX[event.pointerType === 'mouse' ? 'mouse' : 'other'];
    press.hasMoved ||= Math.hypot(...less(now, press.fromPx)) > slopPx;
    if (!press.hasMoved) return;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((point) => point !== now);
    const [x, y] = less(now, before);
    if (press.grip) press.grip.drag(less(now, press.fromPx));
    else if (!other) map.pan([x, y]);
    else {
      map.pan([x / 2, y / 2]);
      const [apart, apartBefore] = [now, before].map((point) => Math.max(1, Math.hypot(...less(point, other))));
      map.zoom(apart / apartBefore, [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
    }
  });
  canvas.addEventListener('pointerup', ({ pointerId }) => {
    if (!pointers.delete(pointerId) || pointers.size > 0) return;
    if (press?.hasMoved) press.grip?.drop();
    else press?.grip?.click();
    press = undefined;
  });
  canvas.addEventListener('pointercancel', ({ pointerId }) => {
    pointers.delete(pointerId);
    letGo();
  });
  // A vertical swipe scrolls the page, unless it starts on a node or has two fingers.
  canvas.addEventListener(
    'touchstart',
    (event) => (press?.grip || event.touches.length > 1) && event.preventDefault(),
    {
      passive: false,
    },
  );
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const lines = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY / 100 : event.deltaY / 3;
      map.zoom(1.25 ** -Math.max(-3, Math.min(3, lines)), placeOf(event));
    },
    { passive: false },
  );

  const actions = [
    { keys: '+=', text: '+', name: 'Zoom in', act: () => map.zoom(STEP.factor) },
    { keys: '-', text: '−', name: 'Zoom out', act: () => map.zoom(1 / STEP.factor) },
    { keys: '0', text: 'Fit', name: 'Fit the view', act: () => map.fit() },
  ];
  canvas.addEventListener('keydown', (event) => {
    const { key, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    const action = actions.find(({ keys }) => keys.includes(key));
    if (key === 'Escape') letGo();
    else if (action) action.act();
    else if (key in PAN_KEYS) map.pan([STEP.px * PAN_KEYS[key][0], STEP.px * PAN_KEYS[key][1]]);
    else return;
    event.preventDefault();
  });
  const buttons = actions.map(({ text, name, act }) =>
    Object.assign(html('button', { type: 'button', 'aria-label': name }, text), { onclick: act }),
  );
  canvas.after(html('div', { class: 'zoom' }, ...buttons));
}
