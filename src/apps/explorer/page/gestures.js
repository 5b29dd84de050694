// Moving by mouse, wheel, fingers and keys.
import { camera } from './camera.js';
import { canvas, spotOf, upward } from './canvas.js';
import { clamp } from './dom.js';
import { MIDDLE } from './view.js';

/** A press that moves fewer pixels than this is a click. */
const SLOP = 4;
const DIVE = 4,
  KEY_PAN = 0.25,
  KEY_TURN = 15,
  OCTAVES_PER_WHEEL_PIXEL = 1 / 200;

/** The pointers that are down, where they were last seen. @type {Map<number, PointerEvent>} */
const pointers = new Map();
let isClick = false;

/** @param {Spot} from @param {Spot} to */
const bearing = (from, to) => (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
/** The shorter way round. @param {number} degrees */
const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);
/** @param {Spot} a @param {Spot} b */
const distance = (a, b) => Math.max(Math.hypot(a.x - b.x, a.y - b.y), 0.01);

/** @param {PointerEvent} event */
function drag(event) {
  const last = pointers.get(event.pointerId);
  if (!last || (isClick && Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < SLOP)) return;
  isClick = false;
  pointers.set(event.pointerId, event);
  const from = spotOf(last),
    to = spotOf(event),
    other = [...pointers.values()].find((one) => one !== event);
  const pivot = other ? spotOf(other) : MIDDLE,
    turn = wrapped(bearing(pivot, from) - bearing(pivot, to));
  if (other) camera.move(pivot, pivot, distance(pivot, from) / distance(pivot, to), turn, 'drift');
  else if (event.shiftKey || event.buttons === 2) camera.move(MIDDLE, MIDDLE, 1, turn, 'drift');
  else camera.move(from, to, 1, 0, 'drift');
}

canvas.addEventListener('pointerdown', (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, event);
  isClick = pointers.size === 1 && (event.button === 0 || event.button === 2);
});
canvas.addEventListener('pointermove', drag);
canvas.addEventListener('pointerup', (event) => {
  if (!pointers.delete(event.pointerId) || !isClick) return;
  camera.move(spotOf(event), MIDDLE, event.shiftKey || event.button === 2 ? DIVE : 1 / DIVE, 0, 'step');
});
canvas.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));
canvas.addEventListener('contextmenu', (event) => event.preventDefault());
canvas.addEventListener(
  'wheel',
  (event) => {
    event.preventDefault();
    // A pinch on a touchpad arrives as small steps of the wheel with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33) * (event.ctrlKey ? 3 : 1);
    const spot = spotOf(event);
    camera.move(spot, spot, 2 ** clamp(pixels * OCTAVES_PER_WHEEL_PIXEL, -3, 3), 0, 'drift');
  },
  { passive: false },
);

/** Right, up, factor and turn. @type {Record<string, number[]>} */
const KEYS = {
  arrowleft: [-KEY_PAN, 0, 1, 0],
  arrowright: [KEY_PAN, 0, 1, 0],
  arrowup: [0, KEY_PAN, 1, 0],
  arrowdown: [0, -KEY_PAN, 1, 0],
  '+': [0, 0, 0.5, 0],
  '=': [0, 0, 0.5, 0],
  '-': [0, 0, 2, 0],
  pageup: [0, 0, 0.1, 0],
  pagedown: [0, 0, 10, 0],
  q: [0, 0, 1, -KEY_TURN],
  e: [0, 0, 1, KEY_TURN],
};

/** Returns whether the key moves the camera. @param {KeyboardEvent} event */
export function moveByKey(event) {
  const move = KEYS[event.key.toLowerCase()];
  if (!move) return false;
  const [x, y, factor, turn] = move;
  camera.move({ x, y: y * upward() }, MIDDLE, factor, turn * upward(), event.repeat ? 'drift' : 'step');
  return true;
}
