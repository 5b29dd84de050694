// Keeps the view in the address, so that back, forward and bookmarks work.
import { camera } from './camera.js';
import { clamp, toast } from './dom.js';
import { LARGEST_STRETCH, stretched } from './skew.js';
import { isDecimal } from './view.js';

/** A gesture is over after this many milliseconds of rest. Browsers also limit how often the address may change. */
const REST = 300;

/** The address of the gesture that is going on. */
let pending = '';
let timer = 0;
let isRestoring = false;

/** @param {Moment} moment */
function fragmentOf({ view, dwell, cycle, autoStretch }) {
  const values = {
    ...view,
    time: camera.time,
    dwell: dwell ?? 'auto',
    palette_size: cycle ?? 'auto',
    ...(autoStretch && { auto_stretch: true }),
  };
  return `#${new URLSearchParams(Object.entries(values).map(([key, value]) => [key, String(value)]))}`;
}

function endGesture() {
  clearTimeout(timer);
  if (pending) history.replaceState(camera.tuning, '', pending);
  pending = '';
}

function record() {
  if (!camera.moment || isRestoring) return;
  const fragment = fragmentOf(camera.moment);
  if (camera.cause === 'step') endGesture();
  if (!pending && fragment === location.hash) return;
  if (!pending) history[camera.cause === 'quiet' ? 'replaceState' : 'pushState'](camera.tuning, '', fragment);
  if (camera.cause === 'step' || (camera.cause === 'quiet' && !pending)) return;
  pending = fragment;
  clearTimeout(timer);
  timer = setTimeout(endGesture, REST);
}

/** @param {URLSearchParams} values @returns {Partial<Moment>} */
function readFragment(values) {
  const [re, im, radius] = ['re', 'im', 'radius'].map((key) => values.get(key) ?? '');
  const rotation = Number(values.get('rotation'));
  if (![re, im, radius].every(isDecimal) || !/^[+0.]*[1-9]/.test(radius) || !Number.isFinite(rotation)) {
    if (location.hash) toast('The address holds no view: it needs numbers for re, im and radius.', true);
    return {};
  }
  const setting = (/** @type {string} */ key) => Number(values.get(key)) || null;
  const stretch = clamp(setting('stretch') ?? 1, 1 / LARGEST_STRETCH, LARGEST_STRETCH);
  return {
    view: stretched({ re, im, radius, rotation }, stretch, setting('stretch_angle') ?? 0),
    autoStretch: values.has('auto_stretch'),
    dwell: setting('dwell'),
    cycle: setting('palette_size'),
  };
}

/** Goes where the address says, or else to the last keyframe. */
export async function restoreAddress() {
  const fragment = location.hash,
    values = new URLSearchParams(fragment.slice(1));
  /** @type {Tuning | null} */
  const tuning = history.state;
  pending = '';
  isRestoring = true;
  try {
    await camera.seek(Number(values.get('time') ?? camera.endTime) || 0, 'quiet');
    if (location.hash === fragment) camera.leavePlan(readFragment(values), 'quiet');
    if (tuning && !camera.isTuned) camera.retune(tuning);
  } finally {
    isRestoring = false;
  }
  if (location.hash === fragment) record();
}

camera.changed.listen(record);
// So that a place has the same colours when one comes back to it.
camera.retuned.listen(() => history.replaceState(camera.tuning, ''));
addEventListener('popstate', restoreAddress);
