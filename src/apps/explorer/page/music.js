// The music's waveform and beats on the timeline, and snapping to those beats.
import { CANCELLED, call, failedWith } from './api.js';
import { Signal, box, button, clamp, clearedContext, find, messageOf, onClick, toast } from './dom.js';
import { scene } from './scene.js';

/** Beats that would lie closer together than this many pixels are thinned to the strong ones. */
const CROWDED = 5;

const canvas = find('waveform', HTMLCanvasElement);
/** @type {Rhythm | null} */
let rhythm = null;
/** @type {string | null} */
let wanted = null;

export const rhythmChanged = new Signal();

const isSnapping = () => button('snap').ariaPressed === 'true';

/**
 * The beat nearest to a time, strictly between two others. Undefined if none is in reach, or snapping is off.
 * @param {number} time
 */
export function beatNear(time, after = -Infinity, before = Infinity) {
  if (!rhythm || !isSnapping()) return undefined;
  const { beats, reach } = rhythm;
  const near = beats.map((beat) => beat.time).filter((at) => at > after && at < before && Math.abs(at - time) <= reach);
  return near.sort((a, b) => Math.abs(a - time) - Math.abs(b - time)).at(0);
}

/** @param {number} span The seconds that the width stands for. */
export function drawMusic(span) {
  const { context, width, height, colour } = clearedContext(canvas);
  if (!rhythm) return;
  const { waveform, rate, beats } = rhythm,
    perPixel = (span * rate) / width;
  context.fillStyle = colour('--music');
  for (let x = 0; x < width && x * perPixel < waveform.length; ++x) {
    const peaks = waveform.slice(Math.floor(x * perPixel), Math.ceil((x + 1) * perPixel));
    const reach = Math.max(0.5, (peaks.reduce((a, b) => Math.max(a, b), 0) / 255) * (height / 2 - 3));
    context.fillRect(x, height / 2 - reach, 1, 2 * reach);
  }

  /** @type {{x: number, strength: number}[]} */
  const marks = [];
  for (const { time, strength } of beats.filter((beat) => beat.time < span)) {
    const mark = { x: Math.round((time / span) * width), strength },
      last = marks.at(-1);
    if (!last || mark.x - last.x >= CROWDED) marks.push(mark);
    else if (strength > last.strength) marks[marks.length - 1] = mark;
  }
  context.fillStyle = colour('--accent');
  for (const { x, strength } of marks) {
    context.globalAlpha = clamp(strength, 0.25, 1);
    context.fillRect(x, 0, 1, height);
  }
}

/** @param {Rhythm | null} found @param {string} note */
function show(found, note) {
  rhythm = found;
  canvas.hidden = wanted === null;
  box('track').classList.toggle('with-music', wanted !== null);
  box('music-note').textContent = note;
  box('snapping').hidden = !rhythm?.beats.length;
  rhythmChanged.send();
}

async function followMusic() {
  if (!scene.good || scene.good.outline.music === wanted) return;
  const key = (wanted = scene.good.outline.music);
  show(null, key === null ? '' : 'finding beats…');
  if (key === null) return;
  try {
    const found = await call('rhythm', { text: scene.good.text });
    if (key === wanted) show(found, found.lack ?? '');
  } catch (error) {
    if (key !== wanted) return;
    show(null, failedWith(error, CANCELLED) ? '' : messageOf(error));
    if (failedWith(error, CANCELLED)) wanted = ''; // Another tab came between, so the next change asks again.
  }
}

onClick('snap', () => (button('snap').ariaPressed = String(!isSnapping())));
onClick('snap-all', () =>
  scene.change(async (text) => {
    const snapped = await call('snap', { text });
    toast([`Moved ${snapped.moved} of the keyframes.`, ...snapped.warnings.slice(0, 3)].join('\n'));
    return snapped.text;
  }),
);
scene.outlined.listen(followMusic);
