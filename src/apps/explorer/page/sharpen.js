// Asks for the view again and again, from coarse to fine, and gives up on a view as soon as it is left.
import { CANCELLED, callViewport, failedWith, fetchPicture } from './api.js';
import { camera } from './camera.js';
import { addPicture, canvas, fitCanvas, reducedSize } from './canvas.js';
import { box, clamp, showError, same } from './dom.js';

/** The first picture's size adapts, so that it takes about this many milliseconds. Playing can bear more. */
const COARSE_MILLISECONDS = 45,
  PLAYING_MILLISECONDS = 130;
const FEWEST_ROWS = 24,
  MOST_COARSE_ROWS = 360;
/** A first picture may finish although the view has moved on, or a long gesture would show nothing new. */
const PATIENCE_MILLISECONDS = 200,
  LONGEST_PATIENCE = 3200;
const FINAL_SAMPLES = 3,
  MOST_SAMPLES = 8e6;

let coarseRows = 48;
/** Counts the runs; one that sees a higher count has been superseded. */
let runs = 0;
/** @type {Promise<unknown> | null} */
let firstPassWait = null;
let patience = PATIENCE_MILLISECONDS;
let isWaiting = false;
/** What the present run draws. */
let drawnKey = '';
/** What the last picture at full size was iterated from. */
let sharpSamples = '';

/** @param {'waiting' | 'coarse' | 'fine' | 'final' | 'failed'} quality */
const report = (quality) => (box('stage').dataset.quality = quality);

/** All but the view that decides a picture. @param {ViewRequest} viewRequest */
function lookOf({ moment, tuning }) {
  const colours = moment.cycle ?? [tuning?.goals, tuning?.shift];
  return JSON.stringify([
    camera.source?.outline.look.digest,
    { ...moment, view: moment.dwell ?? tuning?.dwell },
    colours,
  ]);
}

/** @param {number} run @param {number} rows @param {'coarse' | 'fine' | 'final'} quality */
async function pass(run, rows, quality) {
  const viewRequest = camera.viewRequest;
  if (!viewRequest || run !== runs) return;
  const size = reducedSize(rows),
    look = lookOf(viewRequest);
  const samples =
    quality === 'final' ? clamp(Math.floor(MOST_SAMPLES / size.width / size.height), 1, FINAL_SAMPLES) : 1;
  const image = await fetchPicture('view', viewRequest, { ...size, samples });
  if (run !== runs) return;
  // Not createImageBitmap, which would wait a frame or two.
  const sheet = new OffscreenCanvas(size.width, size.height);
  sheet.getContext('2d')?.putImageData(image, 0, 0);
  const bitmap = sheet.transferToImageBitmap();
  addPicture({ bitmap, view: viewRequest.moment.view, look, isCoarse: quality === 'coarse' }, quality === 'final');
  if (!isWaiting) report(quality);
}

/** @param {number} run */
async function firstPass(run) {
  const start = performance.now(),
    drawn = pass(run, coarseRows, 'coarse');
  firstPassWait = Promise.race([drawn.catch(() => {}), new Promise((resolve) => setTimeout(resolve, patience))]);
  // Where even these are slow, each that is given up leaves the next more time.
  patience = Math.min(2 * patience, LONGEST_PATIENCE);
  try {
    await drawn;
    patience = clamp(1.5 * (performance.now() - start), PATIENCE_MILLISECONDS, LONGEST_PATIENCE);
  } finally {
    // Slow to grow: a picture that came from the cache says little about the next.
    const aim = camera.isOnPlan && camera.cause === 'drift' ? PLAYING_MILLISECONDS : COARSE_MILLISECONDS;
    const change = clamp(Math.sqrt(aim / (performance.now() - start)), 0.6, 1.15);
    coarseRows = clamp(coarseRows * change, FEWEST_ROWS, MOST_COARSE_ROWS);
  }
}

/** Probes the view for its automatic values, and returns whether that changed the picture. @param {number} run */
async function tune(run) {
  const viewRequest = camera.viewRequest;
  if (!viewRequest || run !== runs || camera.isTuned || (viewRequest.moment.dwell && viewRequest.moment.cycle))
    return false;
  const tuning = await callViewport('tune', 'view', viewRequest);
  if (run !== runs || camera.isTuned || same(tuning, camera.tuning)) return false;
  camera.retune(tuning);
  if (!isWaiting) drawnKey = currentKey();
  return lookOf({ ...viewRequest, tuning }) !== lookOf(viewRequest);
}

/** All that decides which points are iterated, and how. */
function samplesNow() {
  const { moment, tuning } = camera,
    look = camera.source?.outline.look;
  if (!moment || !look) return '';
  // A look with layers may read more of each point than the last one did.
  const channels = [look.slope > 0 || look.distance > 0, look.name, look.layered];
  return JSON.stringify([
    moment.view,
    look.type,
    look.hybrid,
    moment.power,
    moment.julia,
    moment.dwell ?? tuning?.dwell,
    channels,
  ]);
}

/** @param {number} run */
async function sharpen(run) {
  const rows = Math.min(canvas.width, canvas.height),
    isDensity = camera.source?.outline.look.density;
  // New colours for the same samples are quick, and a coarse picture would only flash.
  if (isDensity || samplesNow() !== sharpSamples) {
    sharpSamples = '';
    await firstPass(run);
    if (isWaiting) return;
    if (coarseRows < rows / 4) await pass(run, rows / 3, 'fine');
  }
  if (await tune(run)) await pass(run, rows / 3, 'fine');
  await pass(run, rows, isDensity ? 'final' : 'fine');
  if (run === runs) sharpSamples = samplesNow();
  if (!isDensity) await pass(run, rows, 'final');
}

function currentKey() {
  const viewRequest = camera.viewRequest;
  return viewRequest ? JSON.stringify([viewRequest.moment.view, lookOf(viewRequest), canvas.width, canvas.height]) : '';
}

async function start() {
  if (isWaiting || currentKey() === drawnKey) return;
  report('waiting');
  isWaiting = true;
  await firstPassWait;
  isWaiting = false;
  drawnKey = currentKey();
  const run = ++runs;
  try {
    await sharpen(run);
  } catch (error) {
    if (run !== runs) return;
    drawnKey = '';
    // Another tab, or a request that arrived out of turn, took the viewport. Its finished tiles were kept.
    if (failedWith(error, CANCELLED)) return void setTimeout(start, PATIENCE_MILLISECONDS);
    report('failed');
    showError(error);
  }
}

camera.changed.listen(() => {
  fitCanvas();
  return start();
});
new ResizeObserver(() => fitCanvas() && start()).observe(box('stage'));
addEventListener('pagehide', () => callViewport('rest', 'view').catch(() => {}));
