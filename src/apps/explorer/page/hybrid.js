// The lines of a hybrid, under the formula's menu. Each edit changes one line of the scene's list.
import { box, button, make, onClick } from './dom.js';
import { edited, erase, scene, set } from './scene.js';

/** The choice in a line's menu for a line that is spelt out. */
const OPCODES = 'opcodes';

/** @type {string[]} */
let families = [];
let shown = '';

/** @param {string} type */
export const typeOption = (type) => new Option(type[0].toUpperCase() + type.slice(1).replace('_', ' '), type);

/** @param {Opening} opening */
export function offerFamilies(opening) {
  families = opening.families;
}

/** As YAML. @param {HybridLine} line */
export function lineText({ type, power, opcodes }) {
  if (!type) return `{opcodes: ${JSON.stringify(opcodes)}}`;
  return power === 2 ? type : `{type: ${type}, power: ${power}}`;
}

/** @param {number} index */
const pathTo = (index) => ['fractal', 'hybrid', String(index)];

/** A refused edit leaves the controls as the scene has them. @param {Edit[]} edits */
function change(...edits) {
  shown = '';
  return scene.change((text) => edited(text, edits)).finally(show);
}

/** @param {string} text @param {string} title @param {boolean} disabled @param {Edit} edit */
function lineButton(text, title, disabled, edit) {
  const control = Object.assign(make('button', 'quiet', text), { title, ariaLabel: title, disabled });
  control.addEventListener('click', () => change(edit));
  return control;
}

/** @param {HybridLine} line @param {number} index @param {HybridLine[]} lines */
function rowOf(line, index, lines) {
  const rewrite = (/** @type {Partial<HybridLine>} */ part) =>
    change(set(pathTo(index), lineText({ ...line, ...part })));
  const menu = make('select', '', ...[...families, OPCODES].map(typeOption));
  Object.assign(menu, { value: line.type || OPCODES, ariaLabel: `Line ${index + 1}` });
  menu.addEventListener('change', () => rewrite({ type: menu.value === OPCODES ? '' : menu.value }));

  const field = make('input', '');
  Object.assign(
    field,
    line.type
      ? { type: 'number', min: '1', max: '64', value: String(line.power), title: 'Power' }
      : { type: 'text', spellcheck: false, value: line.opcodes, title: 'Opcodes, such as absx sqr rot{30}' },
    { required: true },
  );
  field.addEventListener(
    'change',
    () => field.reportValidity() && rewrite(line.type ? { power: field.valueAsNumber } : { opcodes: field.value }),
  );
  return make(
    'li',
    '',
    menu,
    field,
    lineButton('↑', 'Move this line up', index === 0, { kind: 'move', path: pathTo(index), index: index - 1 }),
    lineButton('×', 'Remove this line', lines.length === 1, erase(pathTo(index))),
  );
}

function show() {
  const lines = scene.good?.outline.look.hybrid ?? [];
  box('hybrid').hidden = button('add-line').hidden = lines.length === 0;
  if (shown === JSON.stringify(lines)) return;
  shown = JSON.stringify(lines);
  box('hybrid').replaceChildren(...lines.map(rowOf));
}

onClick('add-line', () => {
  const index = scene.good?.outline.look.hybrid.length ?? 0;
  return change({ kind: 'insert', path: pathTo(index), fields: [['type', families[0]]] });
});
scene.outlined.listen(show);
