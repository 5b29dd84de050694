// What is on screen: a time of the plan, or a view that has left it.
import { call } from './api.js';
import { Signal, clamp, coalesced } from './dom.js';
import { scene } from './scene.js';
import { logRadius, moved, sameView } from './view.js';

/**
 * How the camera came to be where it is: by a step of its own in the history, by part of a gesture, or by neither.
 * @typedef {'step' | 'drift' | 'quiet'} Cause
 */

/** As a power of ten. @param {Moment} moment */
function leastRadius({ power }) {
  if (scene.good?.outline.look.density) return -5.9999;
  return power === null || (Number.isInteger(power) && power >= 2) ? -999999 : -10.9999;
}

class Camera {
  /** @type {Moment | null} */ moment = null;
  /** @type {Tuning | null} */ tuning = null;
  /** The scene that the moment was read from, which may be a step behind the text. @type {typeof scene.good} */
  source = null;
  /** The playhead. */
  time = 0;
  isOnPlan = true;
  /** The tuning is the film's own, so no probe may change it. */
  isTuned = false;
  /** @type {Cause} */ cause = 'quiet';
  changed = new Signal();
  /** Only the tuning has changed. */
  retuned = new Signal();

  /** @type {Cause} */ #seekCause = 'quiet';

  /** @returns {ViewRequest | null} */
  get viewRequest() {
    return this.source && this.moment && { text: this.source.text, moment: this.moment, tuning: this.tuning };
  }

  /** The index of the keyframe at the playhead, or -1. */
  get keyframe() {
    return scene.good?.outline.keyframes.findIndex((key) => Math.abs(key.time - this.time) < 1e-6) ?? -1;
  }

  get endTime() {
    return scene.good?.outline.keyframes.at(-1)?.time ?? 0;
  }

  /** Reads the plan at the playhead. A view that is off the plan keeps its place, dwell and palette size. */
  follow = coalesced(async () => {
    const source = scene.good;
    if (!source) return;
    this.time = clamp(this.time, 0, this.endTime);
    const { moment, tuning } = await call('moment', { text: source.text, time: this.time });
    this.source = source;
    const own = this.isOnPlan ? null : this.moment,
      cause = this.#seekCause;
    this.#seekCause = 'quiet';
    this.isTuned = !own && tuning !== null;
    if (this.isTuned || !this.tuning) this.tuning = tuning;
    this.#show(
      own ? { ...moment, view: own.view, dwell: own.dwell, cycle: own.cycle, autoStretch: own.autoStretch } : moment,
      cause,
    );
  });

  /** @param {number} time @param {Cause} cause */
  seek(time, cause = 'step') {
    this.time = time;
    this.isOnPlan = true;
    this.#seekCause = cause;
    return this.follow();
  }

  /** @param {Partial<Moment>} change @param {Cause} cause */
  leavePlan(change, cause = 'step') {
    if (!this.moment) return;
    const next = { ...this.moment, ...change },
      { view, dwell, cycle, autoStretch } = this.moment;
    if (sameView(next.view, view) && next.dwell === dwell && next.cycle === cycle && next.autoStretch === autoStretch)
      return;
    this.isOnPlan = this.isTuned = false;
    this.#show(next, cause);
  }

  /**
   * See moved().
   * @param {Spot} from @param {Spot} to @param {number} factor @param {number} turn @param {Cause} cause
   */
  move(from, to, factor, turn, cause) {
    if (!this.moment) return;
    const depth = logRadius(this.moment.view);
    const least = Math.min(1, 10 ** (leastRadius(this.moment) - depth)),
      most = Math.max(1, 10 ** (2 - depth));
    this.leavePlan({ view: moved(this.moment.view, from, to, clamp(factor, least, most), turn) }, cause);
  }

  /** @param {Tuning} tuning */
  retune(tuning) {
    this.tuning = tuning;
    this.retuned.send();
  }

  /** @param {Moment} moment @param {Cause} cause */
  #show(moment, cause) {
    this.moment = moment;
    this.cause = cause;
    this.changed.send();
  }
}

export const camera = new Camera();
