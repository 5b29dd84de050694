// Julia morphing by hand: a jump to where the shape on screen comes again, doubled about a point of it.
import { callViewport } from './api.js';
import { camera } from './camera.js';
import { canvas, spotOf } from './canvas.js';
import { button, onClick, toast } from './dom.js';
import { rotated } from './skew.js';
import { MIDDLE, moved, shortRadius } from './view.js';

/** The minibrot is sought within this many radii of the pointer. */
const AIM = 1 / 32;
/** Counts about a doubled shape are a few times its minibrot's period. */
const DWELL_IN_PERIODS = 8;

let pointer = MIDDLE;

/** About the point under the pointer, or the middle if the pointer is elsewhere. Again, to stop looking. */
export async function doubleShape() {
  const viewRequest = camera.viewRequest,
    trigger = button('double');
  if (!viewRequest) return;
  if (trigger.ariaBusy === 'true') return callViewport('rest', 'search');
  const { moment } = viewRequest,
    aimed = { ...moment, view: moved(moment.view, pointer, MIDDLE, AIM) };
  // The far side of the shape is this far from the pointer.
  const reach = (1 + Math.hypot(pointer.x, pointer.y)) / AIM;
  trigger.ariaBusy = 'true';
  const { period, view } = await callViewport('double', 'search', { ...viewRequest, moment: aimed, reach }).finally(
    () => (trigger.ariaBusy = 'false'),
  );
  const dwell = DWELL_IN_PERIODS * period;
  if (camera.tuning && camera.tuning.dwell < dwell) camera.retune({ ...camera.tuning, dwell });
  camera.leavePlan({
    view: rotated(view, moment.view.rotation),
    dwell: (moment.dwell ?? 0) < dwell ? null : moment.dwell,
  });
  toast(`The shape, doubled about a minibrot of period ${period}, at radius ${shortRadius(view)}.`);
}

canvas.addEventListener('pointermove', (event) => (pointer = spotOf(event)));
canvas.addEventListener('pointerleave', () => (pointer = MIDDLE));
onClick('double', doubleShape);
