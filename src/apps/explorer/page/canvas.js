// The stage. It lays the pictures that have arrived over each other, each where its view lies in the present one.
import { camera } from './camera.js';
import { box, clamp, find } from './dom.js';
import { scene } from './scene.js';
import { toPicture, toPlane } from './skew.js';
import { MIDDLE, locate, moved } from './view.js';

/** Within the server's limits on a picture. */
const LONGEST_SIDE = 4000,
  MOST_PIXELS = 8e6;
const GLIDE_MILLISECONDS = 180;

export const canvas = find('picture', HTMLCanvasElement);
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d', { alpha: false }));

/** @typedef {{bitmap: ImageBitmap, view: View, look: string, isCoarse: boolean}} Picture */
/** @type {Picture[]} */
let pictures = [];
/** @type {{from: View, start: number} | null} */
let glide = null;
/** @type {View | null} */
let lastView = null;
let request = 0;

/** The sign of a spot's y above the middle. */
export const upward = () => (scene.good?.outline.look.flip ? -1 : 1);

/** @param {{clientX: number, clientY: number}} event @returns {Spot} */
export function spotOf({ clientX, clientY }) {
  const { left, top, width, height } = canvas.getBoundingClientRect(),
    radius = Math.min(width, height) / 2;
  return { x: (clientX - left - width / 2) / radius, y: (upward() * (top + height / 2 - clientY)) / radius };
}

/** Gives the canvas the film's shape. Returns whether its size changed. */
export function fitCanvas() {
  if (!scene.good) return false;
  const { width, height } = scene.good.outline,
    stage = box('stage');
  const fit = Math.min(stage.clientWidth / width, stage.clientHeight / height);
  const scale = Math.min(
    fit * devicePixelRatio,
    LONGEST_SIDE / Math.max(width, height),
    Math.sqrt(MOST_PIXELS / width / height),
  );
  canvas.style.width = `${Math.round(width * fit)}px`;
  canvas.style.height = `${Math.round(height * fit)}px`;
  const [across, down] = [width, height].map((side) => Math.max(1, Math.round(side * scale)));
  if (canvas.width === across && canvas.height === down) return false;
  Object.assign(canvas, { width: across, height: down });
  draw();
  return true;
}

/** Keeps what is sharper than the new picture, for as long as it has the same look. @param {Picture} picture */
export function addPicture(picture, isFinal = false) {
  const alike = isFinal ? [] : pictures.filter((old) => old.look === picture.look);
  const latest = (/** @type {boolean} */ isCoarse) => alike.filter((old) => old.isCoarse === isCoarse).slice(-2);
  const kept = [...latest(true), ...latest(false), picture];
  for (const old of pictures) if (!kept.includes(old)) old.bitmap.close();
  pictures = kept;
  redraw();
}

/** The present view, or one on the way to it after a step. @param {View} view */
function shownView(view) {
  const left = glide ? 1 - (performance.now() - glide.start) / GLIDE_MILLISECONDS : 0;
  if (!glide || left <= 0) return view;
  const from = locate(view, glide.from),
    share = left * left,
    factor = from.scale ** share;
  if (!(Math.abs(Math.log2(from.scale)) < 5 && Math.hypot(from.x, from.y) < 32 && Math.abs(from.turn) < 91))
    return view;
  const way = Math.abs(from.scale - 1) < 1e-3 ? share : (factor - 1) / (from.scale - 1);
  redraw();
  return moved(view, { x: from.x * way, y: from.y * way }, MIDDLE, factor, from.turn * share);
}

/**
 * Where a picture's pixels go on the canvas; nothing if it is too far off to matter.
 * @param {Picture} picture @param {View} view
 */
function placed({ bitmap, view: own }, view) {
  const { x, y, scale } = locate(view, own),
    radius = Math.min(canvas.width, canvas.height) / 2;
  if (!(scale > 1e-3 && scale < 1e3 && Math.hypot(x, y) < 1e4)) return [];
  const zoom = (scale * radius * 2) / Math.min(bitmap.width, bitmap.height);
  const [right, up] = [
    { x: 1, y: 0 },
    { x: 0, y: 1 },
  ].map((axis) => toPicture(view, toPlane(own, axis)));
  const matrix = new DOMMatrix()
    .translate(canvas.width / 2 + x * radius, canvas.height / 2 - upward() * y * radius)
    .multiply(new DOMMatrix([right.x, -upward() * right.y, -upward() * up.x, up.y, 0, 0]))
    .scale(zoom)
    .translate(-bitmap.width / 2, -bitmap.height / 2);
  return [{ bitmap, matrix, zoom }];
}

/** @param {ImageBitmap} bitmap @param {DOMMatrix} matrix */
function coversCanvas({ width, height }, matrix) {
  const corners = [0, canvas.width].flatMap((x) =>
    [0, canvas.height].map((y) => matrix.inverse().transformPoint({ x, y })),
  );
  return corners.every(({ x, y }) => Math.min(x, y, width - x, height - y) > -0.01);
}

function draw() {
  request = 0;
  if (!camera.moment) return;
  const view = shownView(camera.moment.view);
  const sharpestFirst = pictures
    .flatMap((picture) => placed(picture, view))
    .reverse()
    .sort((a, b) => a.zoom - b.zoom);
  const lowest = sharpestFirst.findIndex(({ bitmap, matrix }) => coversCanvas(bitmap, matrix));
  context.reset();
  for (const { bitmap, matrix } of sharpestFirst.slice(0, lowest < 0 ? undefined : lowest + 1).reverse()) {
    context.setTransform(matrix);
    context.drawImage(bitmap, 0, 0);
  }
}

function redraw() {
  request ||= requestAnimationFrame(draw);
}

/** A size of the canvas's shape, with about so many rows or columns on its shorter side. @param {number} shorter */
export function reducedSize(shorter) {
  const full = Math.min(canvas.width, canvas.height),
    side = clamp(Math.round(shorter), 1, full);
  return { width: Math.ceil((canvas.width * side) / full), height: Math.ceil((canvas.height * side) / full) };
}

camera.changed.listen(() => {
  const glides = camera.cause === 'step' && !matchMedia('(prefers-reduced-motion)').matches;
  glide = glides && lastView ? { from: lastView, start: performance.now() } : null;
  lastView = camera.moment?.view ?? null;
  redraw();
});
