// The document: its text, what the server makes of it, its history and its file.
import { CONFLICT, call, failedWith } from './api.js';
import { Signal, coalesced, messageOf, toast } from './dom.js';

const UNDO_STEPS = 500;
/** Changes of one kind that come within this many milliseconds are undone together. */
const BURST = 1200;

/** @param {string[]} path @param {string | number} value @returns {Edit} */
export const set = (path, value) => ({ kind: 'set', path, value: String(value) });
/** @param {string[]} path @returns {Edit} */
export const erase = (path) => ({ kind: 'erase', path });
/** @param {string} text @param {Edit[]} edits */
export const edited = async (text, edits) => (await call('edit', { text, edits })).text;

class Scene {
  text = '';
  /**
   * The last text that had no error, which is what the pictures show.
   * @type {{text: string, outline: Outline} | null}
   */
  good = null;
  error = '';
  /** The file has changed, and so has the text here. */
  inConflict = false;
  textChanged = new Signal();
  outlined = new Signal();

  /** The version of the file that the text descends from. */
  #base = { text: '', stamp: '' };
  /** @type {string[]} */ #past = [];
  /** @type {string[]} */ #future = [];
  #burst = { kind: '', until: 0 };
  /** @type {Promise<unknown>} */ #queue = Promise.resolve();

  get isDirty() {
    return this.text !== this.#base.text;
  }
  get isOnDisk() {
    return this.#base.stamp !== '';
  }
  get canUndo() {
    return this.#past.length > 0;
  }
  get canRedo() {
    return this.#future.length > 0;
  }

  /** @param {Opening} opening */
  open({ text, stamp }) {
    this.#base = { text, stamp };
    return this.#show(text);
  }

  /** Has the server read the text again. */
  refresh = coalesced(async () => {
    const text = this.text;
    try {
      this.good = { text, outline: await call('outline', { text }) };
      this.error = '';
    } catch (error) {
      this.error = messageOf(error);
    }
    this.outlined.send();
  });

  /** @param {string} text */
  #show(text) {
    this.text = text;
    this.textChanged.send();
    return this.refresh();
  }

  /** A step that can be undone. @param {string} text */
  async replace(text, kind = '') {
    if (text === this.text) return;
    if (!kind || kind !== this.#burst.kind || performance.now() > this.#burst.until) this.#past.push(this.text);
    this.#past = this.#past.slice(-UNDO_STEPS);
    this.#future = [];
    this.#burst = { kind, until: performance.now() + BURST };
    await this.#show(text);
  }

  undo() {
    return this.#travel(this.#past, this.#future);
  }
  redo() {
    return this.#travel(this.#future, this.#past);
  }

  /** @param {string[]} from @param {string[]} to */
  async #travel(from, to) {
    const text = from.pop();
    if (text === undefined) return;
    to.push(this.text);
    this.#burst.kind = '';
    await this.#show(text);
  }

  /** @template Result @param {() => Promise<Result>} work */
  async #inTurn(work) {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return await done; // A promise of its own, so that a failure that nobody awaits is still reported.
  }

  /** The scene as it now reads. Throws if it has an error. */
  async checked() {
    if (this.good?.text !== this.text) await this.refresh();
    if (!this.good || this.error) throw new Error(`Mend the scene first. ${this.error}`);
    return this.good;
  }

  /**
   * Replaces the text by what `rewrite` makes of it, unless that would not be a scene.
   * @param {(text: string, outline: Outline) => Promise<string>} rewrite
   */
  change(rewrite, kind = '') {
    return this.#inTurn(async () => {
      const { text, outline } = await this.checked();
      const next = await rewrite(text, outline);
      await call('outline', { text: next });
      if (this.text !== text) throw new Error('The text changed meanwhile; try again.');
      await this.replace(next, kind);
    });
  }

  save() {
    return this.#inTurn(async () => {
      const text = this.text;
      try {
        this.#base = { text, ...(await call('save', { text, stamp: this.#base.stamp })) };
        this.inConflict = false;
      } catch (error) {
        this.inConflict ||= failedWith(error, CONFLICT);
        throw error;
      } finally {
        this.textChanged.send();
      }
    });
  }

  /** Follows the file and the server's probing. @param {Status} status */
  async notice({ stamp, surveys }) {
    if (this.good?.outline.surveyed === false && !this.error && surveys.includes(this.good.outline.survey))
      await this.refresh();
    if (stamp !== this.#base.stamp && !this.inConflict) await this.reconcile('ask');
  }

  /**
   * Settles a difference with the file. Its text can be undone like any change.
   * @param {'ask' | 'theirs' | 'mine'} choice
   */
  reconcile(choice) {
    return this.#inTurn(async () => {
      const { text, stamp } = await call('open');
      const isNews = stamp !== '' && text !== this.#base.text && text !== this.text;
      this.inConflict = isNews && this.isDirty && choice === 'ask';
      if (!this.inConflict) this.#base = { text: stamp === '' && this.isOnDisk ? '' : text, stamp };
      if (isNews && !this.inConflict && choice !== 'mine') {
        await this.replace(text);
        toast('Loaded the change on disk.');
      }
      this.textChanged.send();
    });
  }
}

export const scene = new Scene();
