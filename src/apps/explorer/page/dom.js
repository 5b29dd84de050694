// Small helpers for the page. Text only ever enters it as text nodes.

/**
 * @template {HTMLElement} Kind
 * @param {string} id @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no #${id}`);
  return element;
}

export const box = (/** @type {string} */ id) => find(id, HTMLElement);
export const button = (/** @type {string} */ id) => find(id, HTMLButtonElement);
export const input = (/** @type {string} */ id) => find(id, HTMLInputElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @param {HTMLCanvasElement} canvas */
export const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));

/** Gives a canvas the pixels that it covers, to be drawn in CSS pixels. @param {HTMLCanvasElement} canvas */
export function clearedContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas,
    context = contextOf(canvas),
    style = getComputedStyle(canvas);
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = `10px ${style.fontFamily}`;
  return { context, width, height, colour: (/** @type {string} */ name) => style.getPropertyValue(name) };
}

/** Leaves alone a field that is being typed in. @param {HTMLInputElement} field @param {string | number} value */
export function fill(field, value) {
  if (field !== document.activeElement || field.type === 'range') field.value = String(value);
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text, isError = false) {
  const element = box('toast');
  element.textContent = text;
  element.className = isError ? 'shown error' : 'shown';
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.classList.remove('shown'), 2500 + 40 * text.length);
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
/** @param {unknown} error */
export const showError = (error) => toast(messageOf(error), true);

/** @param {string} id @param {() => unknown} action */
export const onClick = (id, action) => button(id).addEventListener('click', action);

export class Signal {
  /** @type {(() => unknown)[]} */
  #listeners = [];

  /** @param {() => unknown} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  send() {
    for (const listener of this.#listeners) listener();
  }
}

/**
 * Runs `work` one call at a time; calls that come meanwhile become one more run.
 * @param {() => Promise<unknown>} work
 */
export function coalesced(work) {
  /** @type {Promise<void> | null} */
  let running = null;
  let again = false;
  const run = async () => {
    try {
      while (again) {
        again = false;
        await work();
      }
    } finally {
      running = null;
    }
  };
  return () => {
    again = true;
    return (running ??= run());
  };
}

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
/** @param {unknown} a @param {unknown} b */
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
