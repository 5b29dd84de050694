// The YAML. A transparent text area lies over a coloured copy of its text, which also has the line numbers.
import { camera } from './camera.js';
import { box, find, make } from './dom.js';
import { scene } from './scene.js';

/** Splitting by this gives plain text, a quotation, a comment and a key in turn. */
const TOKENS = /("[^"]*"|'[^']*')|((?<!\S)#.*)|(\b[a-z_]{1,20}(?=:(?:\s|$)))/i;
const TOKEN_CLASSES = ['', 'quoted', 'comment', 'key'];

const area = find('yaml', HTMLTextAreaElement),
  copy = box('yaml-copy');
/** @type {string[]} */
let shownLines = [];
let markedKeyframe = -1;

/** @param {string} line */
function colouredLine(line) {
  const pieces = line.split(TOKENS).flatMap((piece, i) => (piece ? make('span', TOKEN_CLASSES[i % 4], piece) : []));
  return make('div', '', ...pieces);
}

function showText() {
  if (area.value !== scene.text) {
    // After an undo, the caret goes to what changed.
    let caret = 0;
    while (caret < scene.text.length && area.value[caret] === scene.text[caret]) ++caret;
    area.value = scene.text;
    area.setSelectionRange(caret, caret);
  }
  const lines = scene.text.split('\n'),
    old = [...copy.children];
  lines.forEach((line, i) => {
    if (!old[i]) copy.append(colouredLine(line));
    else if (line !== shownLines[i]) old[i].replaceWith(colouredLine(line));
  });
  for (const extra of old.slice(lines.length)) extra.remove();
  shownLines = lines;
}

/** @param {string} className @param {number[]} numbers From 1. */
function mark(className, numbers) {
  for (const line of copy.querySelectorAll(`:scope > .${className}`)) line.classList.remove(className);
  for (const number of numbers) copy.children[number - 1]?.classList.add(className);
}

/** @param {number} number */
function goToLine(number) {
  const caret = shownLines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  area.focus({ preventScroll: true });
  area.setSelectionRange(caret, caret);
  copy.children[number - 1]?.scrollIntoView({ block: 'nearest' });
}

/** A message reads "NAME:LINE: TEXT". @param {string} message */
function readProblem(message) {
  const name = box('name').textContent ?? '';
  const parts = message.startsWith(name) ? /^:(\d+): (.*)/s.exec(message.slice(name.length)) : null;
  return parts ? { line: Number(parts[1]), text: parts[2] } : { line: 1, text: message };
}

function showProblems() {
  const kind = scene.error ? 'error' : 'warning';
  const problems = (scene.error ? [scene.error] : (scene.good?.outline.warnings ?? [])).map(readProblem);
  for (const className of ['error', 'warning'])
    mark(className, className === kind ? problems.map(({ line }) => line) : []);
  box('problems').replaceChildren(
    ...problems.map(({ line, text }) => {
      const entry = make('button', kind, make('b', '', `Line ${line}`), text);
      entry.addEventListener('click', () => goToLine(line));
      return entry;
    }),
  );
  markedKeyframe = -1;
}

/** Shows which lines make the keyframe at the playhead. */
function markKeyframe() {
  const index = camera.keyframe,
    keyframes = scene.good?.outline.keyframes ?? [],
    numbers = [];
  if (index >= 0 && !scene.error) {
    const first = keyframes[index].line,
      next = keyframes[index + 1]?.line ?? shownLines.length + 1;
    for (let line = first; line === first || (line < next && /^\s+[^\s#]/.test(shownLines[line - 1])); ++line)
      numbers.push(line);
  }
  mark('current', numbers);
  if (index !== markedKeyframe && document.activeElement !== area)
    for (const line of [numbers.at(-1), numbers[0]])
      copy.children[(line ?? 0) - 1]?.scrollIntoView({ block: 'nearest' });
  markedKeyframe = index;
}

area.addEventListener('input', () => scene.replace(area.value, 'typing'));
area.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.isComposing) return;
  event.preventDefault();
  const before = area.value.slice(0, area.selectionStart),
    line = before.slice(before.lastIndexOf('\n') + 1);
  const indent = /^ *(- )?/.exec(line)?.[0].length ?? 0;
  area.setRangeText(`\n${' '.repeat(indent)}`, area.selectionStart, area.selectionEnd, 'end');
  return scene.replace(area.value, 'typing');
});
scene.textChanged.listen(showText);
scene.outlined.listen(showProblems);
camera.changed.listen(markKeyframe);
