// Starts the page, and holds what belongs to all of it: the file, the keys and dropped files.
import { restoreAddress } from './address.js';
import { CANCELLED, call, failedWith, importFile } from './api.js';
import { camera } from './camera.js';
import { offerStyles } from './compose.js';
import { findMinibrot, offerParameters, offerTypes } from './controls.js';
import { box, button, showError, input, messageOf, onClick, toast } from './dom.js';
import { doubleShape } from './doubling.js';
import './editor.js';
import { moveByKey } from './gestures.js';
import { offerFamilies } from './hybrid.js';
import { showJob } from './jobs.js';
import { toggleJulia } from './julia.js';
import { addKeyframe, deleteKeyframe, updateKeyframe } from './keyframes.js';
import { offerLooks } from './looks.js';
import { offerPalettes } from './palettes.js';
import { scene } from './scene.js';
import './sharpen.js';
import { unskew } from './stretch.js';
import { stepToKeyframe, togglePlay } from './timeline.js';

const POLL_MILLISECONDS = 500;

/** @type {Record<string, () => unknown>} */
const PLAIN_KEYS = {
  ' ': togglePlay,
  k: addKeyframe,
  u: updateKeyframe,
  delete: deleteKeyframe,
  backspace: deleteKeyframe,
  m: findMinibrot,
  s: unskew,
  d: doubleShape,
  j: toggleJulia,
  ',': () => stepToKeyframe(-1),
  '.': () => stepToKeyframe(1),
  '?': () => box('help').togglePopover(),
};

/** @type {Record<string, (event: KeyboardEvent) => unknown>} */
const CONTROL_KEYS = {
  s: () => scene.save(),
  y: () => scene.redo(),
  z: (event) => (event.shiftKey ? scene.redo() : scene.undo()),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const key = event.key.toLowerCase(),
    focus = document.activeElement;
  if (event.altKey || document.querySelector('dialog[open]')) return;
  if (event.ctrlKey || event.metaKey) {
    if (key in CONTROL_KEYS) event.preventDefault();
    return CONTROL_KEYS[key]?.(event);
  }
  if (focus instanceof HTMLElement && focus.matches('input, select, textarea')) {
    if (key === 'escape' || (key === 'enter' && focus.matches('input'))) focus.blur();
    return;
  }
  if (focus?.closest('#stops')) return; // The palette editor has its own use for arrows and Delete.
  if (key === ' ' && focus instanceof HTMLButtonElement) return;
  if (moveByKey(event) || key in PLAIN_KEYS) event.preventDefault();
  if (!event.repeat) return PLAIN_KEYS[key]?.();
}

/** @param {File | undefined} file */
async function importAsScene(file) {
  if (!file) return;
  const { text, warnings } = await importFile(file);
  await scene.replace(text);
  await camera.seek(camera.endTime);
  toast([`Imported ${file.name}. Undo brings back the scene you had.`, ...warnings].join('\n'));
}

function showFile() {
  const isSaved = scene.isOnDisk && !scene.isDirty;
  box('file-state').textContent = isSaved ? 'saved' : scene.isDirty ? 'edited' : 'new';
  document.title = `${scene.isDirty ? '• ' : ''}${box('name').textContent} – plunge`;
  button('save').disabled = isSaved;
  button('undo').disabled = !scene.canUndo;
  button('redo').disabled = !scene.canRedo;
  box('conflict').hidden = !scene.inConflict;
}

async function poll() {
  try {
    const status = await call('status');
    showJob(status);
    await scene.notice(status);
    box('connection-error').hidden = true;
  } catch (error) {
    box('connection-error').textContent = messageOf(error);
    box('connection-error').hidden = false;
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

// Whatever fails in answer to the user is told to the user.
addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  if (!failedWith(event.reason, CANCELLED)) showError(event.reason);
});
addEventListener('keydown', onKey);
// A button that was clicked gives up the focus, so that Space still plays.
addEventListener(
  'click',
  ({ target, detail }) => detail > 0 && target instanceof Element && target.closest('button')?.blur(),
);
addEventListener('beforeunload', (event) => scene.isDirty && event.preventDefault());
addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
addEventListener('drop', (event) => {
  if (event.dataTransfer?.files.length) event.preventDefault();
  return importAsScene(event.dataTransfer?.files[0]);
});
input('file-input').addEventListener('change', () =>
  importAsScene(input('file-input').files?.[0]).finally(() => (input('file-input').value = '')),
);
onClick('import', () => input('file-input').click());
onClick('save', () => scene.save());
onClick('undo', () => scene.undo());
onClick('redo', () => scene.redo());
onClick('take-theirs', () => scene.reconcile('theirs'));
onClick('keep-mine', () => scene.reconcile('mine').then(() => scene.save()));
scene.textChanged.listen(showFile);
scene.outlined.listen(() => (camera.moment ? camera.follow() : restoreAddress()));

const opening = await call('open');
box('name').textContent = opening.name;
offerParameters(opening);
offerTypes(opening);
offerFamilies(opening);
offerLooks(opening);
offerPalettes(opening);
offerStyles(opening);
await scene.open(opening);
poll();
localStorage.setItem('plunge-root', location.pathname); // For expired.js.
