// The menu of palettes, and the editor above it. An edit writes the palette into the text as a list of stops.
import { coloursInForce, followColours } from './colours.js';
import { box, button, clamp, coalesced, fill, input, make, onClick, same } from './dom.js';
import { edited, scene, set } from './scene.js';

const KEY_STEP = 0.005;

/** @type {Stop[]} */
let stops = [];
let selected = 0;
/** While there are edits that the text does not have yet, the text must not replace them. */
let editsUnderWay = 0;
let isDragging = false;

/** @param {string} value @param {string} kind */
const writePalette = (value, kind) =>
  scene.change((text, outline) => edited(text, [set([...coloursInForce(outline).path, 'palette'], value)]), kind);

/** @param {number} at */
const tidy = (at) => Number(clamp(at, 0, 1).toFixed(4));
/** @param {string[]} colours */
const gradientOf = (colours) => `linear-gradient(90deg, ${colours.join(', ')})`;

/** The stops, with the last and the first again one cycle away. */
function wrappedStops() {
  const first = stops[0],
    last = stops[stops.length - 1];
  return [{ ...last, at: last.at - 1 }, ...stops, { ...first, at: first.at + 1 }];
}

/** The palette's colour there, blended in sRGB values as the renderer does. @param {number} at */
function colourAt(at) {
  const all = wrappedStops(),
    next = Math.max(
      1,
      all.findIndex((stop) => stop.at >= at),
    );
  const [from, to] = all.slice(next - 1),
    share = (at - from.at) / (to.at - from.at || 1);
  const part = (/** @type {number} */ start) => {
    const [a, b] = [from, to].map(({ color }) => parseInt(color.slice(start, start + 2), 16));
    return Math.round(a + (b - a) * share)
      .toString(16)
      .padStart(2, '0');
  };
  return `#${part(1)}${part(3)}${part(5)}`;
}

/** The handles stay the same elements, so that one that is being dragged keeps the pointer. */
function showStops() {
  const row = box('stops');
  while (row.children.length > stops.length) row.lastElementChild?.remove();
  while (row.children.length < stops.length) row.append(make('button', ''));
  selected = clamp(selected, 0, stops.length - 1);
  for (const [index, handle] of row.querySelectorAll('button').entries()) {
    const { at, color } = stops[index];
    Object.assign(handle.style, { left: `${100 * at}%`, background: color });
    handle.ariaLabel = `${color} at ${at}`;
    handle.ariaPressed = String(index === selected);
  }
  box('gradient').style.background = gradientOf(wrappedStops().map(({ at, color }) => `${color} ${100 * at}%`));
  input('stop-colour').value = stops[selected].color;
  fill(input('stop-at'), stops[selected].at);
  button('stop-remove').disabled = stops.length === 1;
}

/** @param {Colours} colours */
function showColours({ palette, swatch, stops: inText }) {
  box('palette-swatch').style.background = gradientOf(swatch);
  box('palette-name').textContent = palette || 'custom';
  for (const choice of box('named-palettes').children) choice.ariaPressed = String(choice.textContent === palette);
  const rounded = inText.map(({ at, color }) => ({ at: tidy(at), color }));
  if (editsUnderWay > 0 || isDragging || same(rounded, stops)) return;
  stops = rounded;
  showStops();
}

const writeStops = coalesced(() =>
  writePalette(`[${stops.map(({ at, color }) => `{at: ${at}, color: "${color}"}`).join(', ')}]`, 'stops'),
);

/** @param {Stop[]} changed @param {Stop} chosen */
async function changeStops(changed, chosen) {
  stops = changed.toSorted((a, b) => a.at - b.at);
  selected = stops.indexOf(chosen);
  showStops();
  ++editsUnderWay;
  try {
    await writeStops();
  } finally {
    --editsUnderWay;
    if (scene.good) showColours(coloursInForce(scene.good.outline).colours);
  }
}

/** @param {Partial<Stop>} change */
function changeSelected(change) {
  const stop = { ...stops[selected], ...change };
  return changeStops(stops.with(selected, stop), stop);
}

function removeSelected() {
  const rest = stops.toSpliced(selected, 1);
  if (rest.length > 0) return changeStops(rest, rest[Math.max(0, selected - 1)]);
}

/** @param {(stop: Stop, index: number) => number} place */
function moveAll(place, isReversed = false) {
  const moved = stops.map((stop, index) => ({ ...stop, at: tidy(place(stop, index)) }));
  return changeStops(isReversed ? moved.toReversed() : moved, moved[selected]);
}

/** @param {MouseEvent} event */
function placeOf({ clientX }) {
  const { left, width } = box('gradient').getBoundingClientRect();
  return tidy((clientX - left) / width);
}

/** @param {Event} event */
function selectHandle({ target }) {
  const index = [...box('stops').children].findIndex((handle) => handle === target);
  if (index < 0) return false;
  selected = index;
  showStops();
  return true;
}

/** @param {Opening} opening */
export function offerPalettes({ palettes }) {
  box('named-palettes').append(
    ...palettes.map(({ name, swatch }) => {
      const strip = make('span', 'swatch'),
        choice = make('button', '', strip, name);
      strip.style.background = gradientOf(swatch);
      choice.addEventListener('click', () => writePalette(name, 'palette'));
      return choice;
    }),
  );
}

/** Where in the palette the pointer was pressed, and where the stop then stood. */
let press = { pointer: 0, stop: 0 };
box('stops').addEventListener('pointerdown', (event) => {
  isDragging = selectHandle(event);
  press = { pointer: placeOf(event), stop: stops[selected].at };
  box('stops').setPointerCapture(event.pointerId);
});
box('stops').addEventListener('pointermove', (event) => {
  const at = tidy(press.stop + placeOf(event) - press.pointer);
  if (isDragging && at !== stops[selected].at) return changeSelected({ at });
});
box('stops').addEventListener('lostpointercapture', () => {
  if (isDragging) box('stops').querySelectorAll('button')[selected].focus();
  isDragging = false;
});
box('stops').addEventListener('focusin', selectHandle);
box('stops').addEventListener('keydown', ({ key }) => {
  const step = key === 'ArrowRight' ? KEY_STEP : key === 'ArrowLeft' ? -KEY_STEP : 0;
  if (step === 0 && key !== 'Delete' && key !== 'Backspace') return;
  const done = step === 0 ? removeSelected() : changeSelected({ at: tidy(stops[selected].at + step) });
  box('stops').querySelectorAll('button')[selected].focus();
  return done;
});
box('gradient').addEventListener('click', (event) => {
  const stop = { at: placeOf(event), color: colourAt(placeOf(event)) };
  return changeStops([...stops, stop], stop);
});
input('stop-colour').addEventListener('input', () => changeSelected({ color: input('stop-colour').value }));
input('stop-at').addEventListener(
  'change',
  () => input('stop-at').reportValidity() && changeSelected({ at: tidy(input('stop-at').valueAsNumber) }),
);
onClick('stop-remove', removeSelected);
onClick('stops-reverse', () => moveAll(({ at }) => 1 - at, true));
onClick('stops-spread', () => moveAll((_, index) => index / stops.length));
followColours(showColours);
