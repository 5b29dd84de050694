// The Compose dialog: a few films that the program has found, each as a row of pictures, to choose one from.
import { CANCELLED, call, callViewport, failedWith, fetchPicture } from './api.js';
import { camera } from './camera.js';
import { box, clamp, contextOf, find, input, make, messageOf, onClick, toast } from './dom.js';
import { scene } from './scene.js';

const FILMS = 3,
  PANELS = 6,
  WIDTH = 192,
  SEEDS = 1e6;

const dialog = find('composer', HTMLDialogElement),
  styleMenu = find('compose-style', HTMLSelectElement),
  startMenu = find('compose-start', HTMLSelectElement);
/** Counts the offers, so that the work for an earlier one can tell that it is not wanted. */
let offer = 0;

/** @param {Opening} opening */
export function offerStyles({ styles }) {
  styleMenu.append(...styles.map((style) => new Option(style, style)));
}

/** @param {Composition} film */
async function choose(film) {
  dialog.close();
  await scene.change(async () => film.text);
  await camera.seek(film.times[0]);
  toast([`Composed ${film.summary}. Undo brings back the scene you had.`, ...film.warnings].join('\n'));
}

/** @param {string} text @param {number} time @param {HTMLCanvasElement} canvas */
async function drawPanel(text, time, canvas) {
  const viewRequest = { text, ...(await call('moment', { text, time })) };
  viewRequest.tuning ??= await callViewport('tune', 'compose', viewRequest);
  const image = await fetchPicture('compose', viewRequest, { width: canvas.width, height: canvas.height, samples: 2 });
  contextOf(canvas).putImageData(image, 0, 0);
}

/** @param {number} height */
function emptyRow(height) {
  const canvases = Array.from({ length: PANELS }, () => Object.assign(make('canvas', ''), { width: WIDTH, height }));
  const caption = make('span', '', 'Composing…');
  const choice = Object.assign(make('button', 'storyboard', ...canvases, caption), {
    disabled: true,
    ariaBusy: 'true',
  });
  return { canvases, caption, choice };
}

/** @param {ReturnType<typeof emptyRow>} row @param {string} text @param {() => boolean} isWanted */
async function fillRow({ canvases, caption, choice }, text, isWanted) {
  const seed = Math.floor(Math.random() * SEEDS);
  const choices = {
    style: styleMenu.value,
    duration: input('compose-length').value,
    onward: startMenu.value === 'last',
  };
  const film = await call('compose', { text, seed, ...choices });
  caption.textContent = `Seed ${seed}: ${film.summary}`;
  choice.disabled = false;
  choice.addEventListener('click', () => choose(film));
  // The last highlights, which are the most grown.
  const times = film.times.slice(-PANELS);
  for (const canvas of canvases.slice(times.length)) canvas.style.visibility = 'hidden';
  for (const [i, time] of times.entries()) if (isWanted()) await drawPanel(film.text, time, canvases[i]);
  choice.ariaBusy = 'false';
}

async function offerFilms() {
  const { text, outline } = await scene.checked();
  if (!dialog.open) dialog.showModal();
  const mine = ++offer,
    isWanted = () => offer === mine && dialog.open;
  const height = Math.round(WIDTH / clamp(outline.width / outline.height, 1, 2.5));
  const rows = Array.from({ length: FILMS }, () => emptyRow(height));
  box('storyboards').replaceChildren(...rows.map(({ choice }) => choice));
  try {
    for (const row of rows) if (isWanted()) await fillRow(row, text, isWanted);
  } catch (error) {
    if (!isWanted()) return;
    const problem = failedWith(error, CANCELLED) ? 'Composing was stopped.' : messageOf(error);
    for (const { choice } of rows) if (choice.disabled) choice.remove();
    box('storyboards').append(Object.assign(make('p', '', problem), { role: 'alert' }));
  }
}

onClick('compose', offerFilms);
onClick('compose-more', offerFilms);
onClick('compose-close', () => dialog.close());
for (const control of [styleMenu, startMenu, input('compose-length')]) control.addEventListener('change', offerFilms);
dialog.addEventListener('close', () => callViewport('rest', 'compose'));
