// The menu of built-in looks. Each thumbnail is the present view, drawn from the text that choosing it would give.
import { CANCELLED, callViewport, failedWith, fetchPicture } from './api.js';
import { camera } from './camera.js';
import { coloursInForce, followColours } from './colours.js';
import { box, button, clamp, coalesced, contextOf, make } from './dom.js';
import { edited, erase, scene, set } from './scene.js';

const WIDTH = 224;

/** @type {{name: string, choice: HTMLButtonElement, canvas: HTMLCanvasElement, pictureKey: string}[]} */
let entries = [];
const isOpen = () => box('looks').matches(':popover-open');

/**
 * A look is chosen whole, so whatever would hide it goes. So do numbers and drives for layers that it may not have.
 * @param {string} name @param {Outline} outline
 */
function editsFor(name, outline) {
  const { path } = coloursInForce(outline);
  const hiding = path.length > 0 ? ['palette'] : ['palette', 'lighting', 'inside', 'layers'];
  return [
    set([...path, 'look'], name),
    ...hiding.map((key) => erase([...path, key])),
    ...outline.keyframes.flatMap((key, i) =>
      key.names.includes('layers') ? erase(['keyframes', String(i), 'layers']) : [],
    ),
    ...outline.driven.flatMap((track) =>
      track.startsWith('layers.') ? [erase(['drive', track]), erase(['drive', 'layers'])] : [],
    ),
  ];
}

/** @param {string} name */
const choose = (name) => scene.change((text, outline) => edited(text, editsFor(name, outline)), 'look');

/** All that decides the thumbnails. The scene's own look does not, unless keyframes change it. */
function currentKey() {
  const { moment, tuning } = camera,
    outline = camera.source?.outline;
  return JSON.stringify([moment, tuning, outline?.look.type, outline?.look.flip, outline?.width, outline?.height]);
}

const drawStale = coalesced(async () => {
  const viewRequest = camera.viewRequest,
    outline = camera.source?.outline,
    key = currentKey();
  if (!viewRequest || !outline || outline.look.density) return;
  const size = { width: WIDTH, height: Math.round(WIDTH / clamp(outline.width / outline.height, 1, 2.5)), samples: 2 };
  for (const entry of entries) {
    if (!isOpen() || key !== currentKey()) return;
    if (entry.pictureKey === key) continue;
    try {
      const text = await edited(viewRequest.text, editsFor(entry.name, outline));
      const image = await fetchPicture('looks', { ...viewRequest, text }, size);
      contextOf(Object.assign(entry.canvas, { width: size.width, height: size.height })).putImageData(image, 0, 0);
      entry.pictureKey = key;
      entry.canvas.classList.toggle('stale', key !== currentKey());
    } catch (error) {
      if (failedWith(error, CANCELLED)) return void setTimeout(refresh, 500);
      throw error;
    }
  }
});

/** The main picture comes first, as the thumbnails would take its threads. */
function refresh() {
  const key = currentKey();
  for (const { canvas, pictureKey } of entries) canvas.classList.toggle('stale', pictureKey !== key);
  if (isOpen() && !['waiting', 'coarse'].includes(box('stage').dataset.quality ?? '')) return drawStale();
}

/** @param {Opening} opening */
export function offerLooks({ looks }) {
  entries = looks.map(({ name, description }) => {
    const canvas = Object.assign(make('canvas', 'stale'), { width: 16, height: 9 });
    const choice = Object.assign(make('button', '', canvas, name), { title: description });
    choice.addEventListener('click', () => choose(name));
    return { name, choice, canvas, pictureKey: '' };
  });
  box('looks').append(...entries.map(({ choice }) => choice));
}

followColours((colours, look) => {
  button('look').textContent = colours.name || (look.layered ? 'custom' : 'plain');
  button('look').disabled = look.density;
  for (const { name, choice } of entries) choice.ariaPressed = String(name === colours.name);
  return refresh();
});
camera.retuned.listen(refresh);
new MutationObserver(refresh).observe(box('stage'), { attributeFilter: ['data-quality'] });
box('looks').addEventListener('toggle', () => (isOpen() ? refresh() : callViewport('rest', 'looks')));
