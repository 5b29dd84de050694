// The panel. Formula and lighting belong to the scene, and go straight into its text. Dwell, palette size and
// rotation belong to the view, and reach the text with a keyframe.
import { callViewport } from './api.js';
import { camera } from './camera.js';
import { box, button, coalesced, fill, find, input, onClick, toast } from './dom.js';
import { lineText, typeOption } from './hybrid.js';
import { edited, erase, scene, set } from './scene.js';
import { rotated } from './skew.js';
import { locate, shortRadius } from './view.js';

const HYBRID = 'hybrid';

const typeMenu = find('type', HTMLSelectElement);

/** Makes `fractal` a map, if it is missing or only a type. @param {Look} look @returns {Edit} */
export const fractalSection = (look) => ({ kind: 'section', path: ['fractal'], value: `{type: ${look.type}}` });
/** @param {Look} look @returns {Edit} */
const lightingSection = (look) => ({ kind: 'section', path: ['lighting'], value: `{slope: ${look.slope}}` });

/** @param {(look: Look) => Edit[]} edits */
const changeLook = (edits, kind = '') =>
  scene.change((text, { look }) => edited(text, edits(look)), kind).finally(showLook);

/** @param {Opening} opening */
export function offerTypes({ types, families }) {
  typeMenu.append(...[...families, HYBRID, ...types.filter((type) => !families.includes(type))].map(typeOption));
}

/** @param {Opening} opening */
export function offerParameters({ parameters }) {
  for (const { name, least, most, help } of parameters)
    for (const field of document.querySelectorAll(`input[data-parameter="${name}"]`))
      Object.assign(field, { min: least, max: most, title: help });
}

/** A new hybrid alternates the present formula with one that differs from it. @param {Look} look @param {string} type */
function typeEdits(look, type) {
  if (type !== HYBRID) return [set(['fractal', 'type'], type), erase(['fractal', HYBRID])];
  const first = look.density ? 'mandelbrot' : look.type,
    power = Math.max(2, Math.round(camera.moment?.power ?? 2));
  const lines = [lineText({ type: first, power, opcodes: '' }), first === 'mandelbrot' ? 'burning_ship' : 'mandelbrot'];
  return [set(['fractal', HYBRID], `[${lines.join(', ')}]`), erase(['fractal', 'type']), erase(['fractal', 'power'])];
}

function showLook() {
  if (!scene.good) return;
  const { look, keyframes } = scene.good.outline;
  const isKeyframed = (/** @type {string} */ name) => keyframes.some((key) => key.names.includes(name));
  typeMenu.value = look.hybrid.length > 0 ? HYBRID : look.type;
  input('power').hidden = box('power-label').hidden = look.hybrid.length > 0;
  for (const key of /** @type {const} */ (['slope', 'angle', 'distance'])) {
    if (!input(key).matches(':active')) fill(input(key), look[key]);
    input(key).disabled = look.density || isKeyframed(key) || (key === 'angle' && !look.lit);
  }
  input('power').disabled = isKeyframed('power');
}

/** Dwell and palette size have a field, a slider in octaves and a switch for auto. @param {'dwell' | 'cycle'} key */
function bindSetting(key) {
  const field = input(key),
    slider = input(`${key}-slider`),
    auto = button(`${key}-auto`);
  const tidy = (/** @type {number} */ value) => (key === 'dwell' ? Math.round(value) : Number(value.toPrecision(4)));
  const present = () => tidy(camera.moment?.[key] ?? camera.tuning?.[key] ?? 1);
  const show = () => {
    const isAuto = camera.moment?.[key] === null;
    fill(field, present());
    slider.value = String(Math.log2(present()));
    auto.ariaPressed = String(isAuto);
    field.classList.toggle('automatic', isAuto);
  };
  field.addEventListener(
    'change',
    () => field.reportValidity() && camera.leavePlan({ [key]: field.valueAsNumber || null }),
  );
  slider.addEventListener('input', () =>
    camera.leavePlan({ [key]: tidy(Number((2 ** slider.valueAsNumber).toPrecision(3))) }, 'drift'),
  );
  auto.addEventListener('click', () => camera.leavePlan({ [key]: camera.moment?.[key] === null ? present() : null }));
  camera.changed.listen(show);
  camera.retuned.listen(show);
}

function showView() {
  if (!camera.moment) return;
  const { view, power } = camera.moment;
  fill(input('power'), power ?? 2);
  fill(input('rotation'), Number(view.rotation.toFixed(2)));
  box('radius').textContent = shortRadius(view);
  box('re').textContent = view.re;
  box('im').textContent = view.im;
}

/** If the view is on a minibrot already, it goes on to the next. */
export async function findMinibrot() {
  const viewRequest = camera.viewRequest,
    trigger = button('minibrot');
  if (!viewRequest) return;
  if (trigger.ariaBusy === 'true') return callViewport('rest', 'search');
  trigger.ariaBusy = 'true';
  try {
    let found = await callViewport('minibrot', 'search', { ...viewRequest, skip: 0 });
    const { x, y, scale } = locate(viewRequest.moment.view, found.view);
    if (Math.hypot(x, y) < 0.1 && scale > 0.5)
      found = await callViewport('minibrot', 'search', { ...viewRequest, skip: 1 });
    const { dwell } = viewRequest.moment,
      view = rotated(found.view, viewRequest.moment.view.rotation);
    // A minibrot is only a blur until its orbits have gone round many times.
    if (camera.tuning) camera.retune({ ...camera.tuning, dwell: Math.max(camera.tuning.dwell, 50 * found.period) });
    camera.leavePlan({ view, dwell: dwell !== null && dwell < 50 * found.period ? null : dwell });
    toast(`A minibrot of period ${found.period}, at radius ${shortRadius(view)}.`);
  } finally {
    trigger.ariaBusy = 'false';
  }
}

typeMenu.addEventListener('change', () => {
  const type = typeMenu.value;
  typeMenu.blur();
  return changeLook((look) => [fractalSection(look), ...typeEdits(look, type)]);
});
input('power').addEventListener('change', () => {
  const power = input('power').valueAsNumber;
  if (input('power').reportValidity())
    return changeLook((look) => [fractalSection(look), set(['fractal', 'power'], power)]);
});
input('rotation').addEventListener('change', () => {
  if (camera.moment && input('rotation').reportValidity())
    camera.leavePlan({ view: rotated(camera.moment.view, input('rotation').valueAsNumber) });
});
for (const key of ['slope', 'angle', 'distance']) {
  let value = '';
  const write = coalesced(() => changeLook((look) => [lightingSection(look), set(['lighting', key], value)], key));
  input(key).addEventListener('input', () => {
    value = input(key).value;
    return write();
  });
}
bindSetting('dwell');
bindSetting('cycle');
onClick('minibrot', findMinibrot);
scene.outlined.listen(showLook);
camera.changed.listen(showView);
