// The controls of the view's stretch.
import { callViewport } from './api.js';
import { camera } from './camera.js';
import { button, fill, input, onClick, toast } from './dom.js';
import { stretched } from './skew.js';
import { sameView } from './view.js';

function show() {
  if (!camera.moment) return;
  const { view, autoStretch } = camera.moment;
  fill(input('stretch'), Number((view.stretch ?? 1).toPrecision(4)));
  if (view.stretch) fill(input('stretch-angle'), Number(view.stretch_angle?.toFixed(2)));
  input('stretch').classList.toggle('automatic', autoStretch);
  button('stretch-auto').ariaPressed = String(autoStretch);
  for (const control of [input('stretch'), input('stretch-angle'), button('stretch-auto'), button('unskew')])
    control.disabled = camera.source?.outline.look.density ?? false;
}

/** Gives the view the skew that `stretch: auto` would. Returns that view, unless the camera has moved on meanwhile. */
async function applyNaturalSkew(autoStretch = false) {
  const viewRequest = camera.viewRequest;
  if (!viewRequest) return null;
  const { view } = await callViewport('unskew', 'search', viewRequest);
  if (!camera.moment || !sameView(camera.moment.view, viewRequest.moment.view)) return null;
  camera.leavePlan({ view: stretched(camera.moment.view, view.stretch, view.stretch_angle), autoStretch });
  return view;
}

export async function unskew() {
  const trigger = button('unskew');
  if (trigger.ariaBusy === 'true') return callViewport('rest', 'search');
  trigger.ariaBusy = 'true';
  try {
    const view = await applyNaturalSkew(camera.moment?.autoStretch);
    if (view && !view.stretch) toast('This view needs no stretch.');
  } finally {
    trigger.ariaBusy = 'false';
  }
}

// The fields show rounded numbers, so the one that was not typed in keeps the view's own.
input('stretch').addEventListener('change', () => {
  if (!camera.moment || !input('stretch').reportValidity()) return;
  const { view } = camera.moment,
    angle = view.stretch_angle ?? (input('stretch-angle').valueAsNumber || 0);
  camera.leavePlan({ view: stretched(view, input('stretch').valueAsNumber, angle), autoStretch: false });
});
input('stretch-angle').addEventListener('change', () => {
  if (!camera.moment || !input('stretch-angle').reportValidity()) return;
  const { view } = camera.moment;
  camera.leavePlan({ view: stretched(view, view.stretch, input('stretch-angle').valueAsNumber), autoStretch: false });
});
onClick('stretch-auto', () =>
  camera.moment?.autoStretch ? camera.leavePlan({ autoStretch: false }) : applyNaturalSkew(true),
);
onClick('unskew', unskew);
camera.changed.listen(show);
