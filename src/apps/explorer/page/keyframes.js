// Turns what is done on the timeline into edits of the text.
import { call } from './api.js';
import { camera } from './camera.js';
import { toast } from './dom.js';
import { beatNear } from './music.js';
import { edited, erase, scene, set } from './scene.js';
import { locate, logRadius } from './view.js';

const OCTAVES_PER_SECOND = 1,
  SHORTEST_LEG = 3;
/** Views further apart than this, in the larger radius, are joined by a flight. */
const FARTHEST_PAN = 8;
const VIEW_KEYS = ['center', 'radius', 'rotation', 'stretch', 'stretch_angle'];
const TRACKS = /** @type {const} */ ([
  ['dwell', 'dwell'],
  ['cycle', 'palette_size'],
]);

/** @param {number} index @param {string[]} keys */
const pathTo = (index, ...keys) => ['keyframes', String(index), ...keys];
/** @param {SceneKeyframe} key */
const namesCamera = (key) => key.names.includes('center') || key.names.includes('radius');
/**
 * Writes `key` in the place of `old`, if the keyframe has that.
 * @type {(index: number, old: string, key: string, value: unknown) => Edit}
 */
const swap = (index, old, key, value) => ({ kind: 'replace', path: pathTo(index, old), key, value: String(value) });
/** @param {number} value */
const tidy = (value) => Number(value.toPrecision(6));

/** The nearest time that a frame shows. @param {number} time @param {Outline} outline */
export const frameTime = (time, { fps }) => Number((Math.round(time * fps) / fps).toFixed(6));

/**
 * A moment as a keyframe's keys and values.
 * @param {Moment} moment @returns {Record<string, string | number | null>}
 */
function valuesOf({ view, autoStretch, dwell, cycle, offset, power, julia }) {
  return {
    center: `[${view.re}, ${view.im}]`,
    radius: view.radius,
    rotation: view.rotation,
    stretch: autoStretch ? 'auto' : (view.stretch ?? 1),
    stretch_angle: autoStretch ? null : (view.stretch_angle ?? null),
    dwell,
    palette_size: cycle,
    palette_offset: offset,
    power,
    julia: julia && `[${julia.join(', ')}]`,
  };
}

/**
 * The edits that give a keyframe the wanted values.
 * @type {(index: number, now: Moment, wanted: Moment, keys?: string[]) => Edit[]}
 */
function corrections(index, now, wanted, keys) {
  const present = valuesOf(now);
  const values = valuesOf(wanted);
  // An angle cannot stand without its stretch, nor beside an automatic one.
  if (values.stretch_angle !== present.stretch_angle) present.stretch = null;
  return Object.entries(values).flatMap(([key, value]) => {
    if (value === null || value === present[key] || (keys && !keys.includes(key))) return [];
    if (key === 'stretch' && value === 'auto')
      return [erase(pathTo(index, 'stretch_angle')), set(pathTo(index, key), value)];
    return [...(key === 'radius' ? [swap(index, 'zoom', key, value)] : []), set(pathTo(index, key), value)];
  });
}

/**
 * A keyframe takes what it does not name from its neighbours, so an edit to one can move others. This writes out
 * whatever is needed for each to show what it should.
 * @param {string} text @param {({moment: Moment, keys?: string[]} | null)[]} goals
 */
async function withViewsKept(text, goals) {
  for (let round = 0; round < 4; ++round) {
    const { keyframes } = await call('outline', { text });
    const edits = goals.flatMap((goal, i) => (goal ? corrections(i, keyframes[i].moment, goal.moment, goal.keys) : []));
    if (edits.length === 0) break;
    text = await edited(text, edits);
  }
  return text;
}

/** @param {SceneKeyframe[]} keyframes @param {string[]} keys */
function keepingViews(keyframes, keys = ['center', 'radius']) {
  const noneNames = !keyframes.some(namesCamera);
  return keyframes.map((key) => (noneNames || namesCamera(key) ? { moment: key.moment, keys } : null));
}

/**
 * The view as it can be written. A track is all numbers or all auto, so either the automatic value on screen becomes a
 * number, or those of the other keyframes do.
 * @param {SceneKeyframe[]} keyframes
 */
function viewToWrite(keyframes) {
  if (!camera.moment) throw new Error('There is no view yet.');
  const moment = { ...camera.moment },
    edits = [];
  for (const [track, key] of TRACKS) {
    const value = moment[track];
    if (keyframes[0].moment[track] !== null)
      moment[track] ??= tidy(camera.tuning?.[track] ?? keyframes[0].moment[track]);
    else if (value !== null) {
      edits.push(...keyframes.map(({ planned }, i) => set(pathTo(i, key), tidy(planned?.[track] ?? value))));
      toast(`${key} is no longer auto: the other keyframes now have numbers too.`);
    }
  }
  return { moment, edits };
}

/**
 * At the playhead; if a keyframe is there, halfway to the next, or a leg's length after the last.
 * @param {Outline} outline @param {View} view
 */
function timeForNew(outline, view) {
  const [here, next] = camera.keyframe < 0 ? [] : outline.keyframes.slice(camera.keyframe);
  if (!here) return camera.time;
  if (next) return frameTime((here.time + next.time) / 2, outline);
  const octaves = Math.abs(logRadius(view) - logRadius(here.moment.view)) * Math.log2(10);
  const flight = 2 * Math.log2(Math.max(1, Math.min(separation(here.moment.view, view), 1e300)));
  return frameTime(Math.ceil(here.time + Math.max(SHORTEST_LEG, (octaves + flight) / OCTAVES_PER_SECOND)), outline);
}

/** In the larger radius. @param {View} a @param {View} b */
function separation(a, b) {
  const { x, y } = logRadius(a) > logRadius(b) ? locate(a, b) : locate(b, a);
  return Math.hypot(x, y) || (a.re === b.re && a.im === b.im ? 0 : Infinity);
}

/**
 * When a scene gets its first stretch, a zoom from the whole set should reach it by way of the automatic skew.
 * @param {SceneKeyframe[]} keyframes @param {number} before The index of the keyframe that the zoom starts from.
 * @param {Moment} moment
 */
function leadingToStretch(keyframes, before, moment) {
  const from = keyframes[before];
  const isFirst =
    (moment.view.stretch || moment.autoStretch) && !keyframes.some((key) => key.names.includes('stretch'));
  if (!isFirst || !from || logRadius(from.moment.view) < 0) return keyframes;
  return keyframes.map((key, i) =>
    i <= before ? { ...key, moment: { ...key.moment, autoStretch: logRadius(key.moment.view) >= 0 } } : key,
  );
}

export async function addKeyframe() {
  let time = 0;
  await scene.change(async (text, outline) => {
    const { keyframes } = outline,
      { moment, edits } = viewToWrite(keyframes);
    time = timeForNew(outline, moment.view);
    const earlier = keyframes.filter((key) => key.time < time),
      from = earlier.filter(namesCamera).at(-1);
    if (time > 0) time = beatNear(time, earlier.at(-1)?.time, keyframes.at(earlier.length)?.time) ?? time;
    const { center, radius, rotation, dwell, palette_size } = valuesOf(moment);
    const turns = rotation !== 0 || keyframes.some((key) => key.names.includes('rotation'));
    const fly = from && separation(from.moment.view, moment.view) > FARTHEST_PAN ? true : null;
    const fields = Object.entries({
      time,
      center,
      radius,
      rotation: turns ? rotation : null,
      dwell,
      palette_size,
      fly,
    }).flatMap(([key, value]) => (value === null ? [] : [[key, String(value)]]));
    /** @type {Parameters<typeof withViewsKept>[1]} */
    const goals = keepingViews(leadingToStretch(keyframes, earlier.length - 1, moment), VIEW_KEYS);
    goals.splice(earlier.length, 0, { moment });
    return withViewsKept(
      await edited(text, [...edits, { kind: 'insert', path: pathTo(earlier.length), fields }]),
      goals,
    );
  });
  await camera.seek(time, 'quiet');
}

/** Gives the keyframe at the playhead the present view. */
export async function updateKeyframe() {
  await scene.change(async (text, { keyframes }) => {
    const index = camera.keyframe;
    if (index < 0) return text;
    const { moment, edits } = viewToWrite(keyframes);
    /** @type {Parameters<typeof withViewsKept>[1]} */
    const goals = keepingViews(leadingToStretch(keyframes, index - 1, moment), VIEW_KEYS);
    goals[index] = { moment };
    return withViewsKept(await edited(text, [...edits, ...corrections(index, keyframes[index].moment, moment)]), goals);
  });
  await camera.seek(camera.time, 'quiet');
}

/** No leg ends at the first view, so it can have neither a speed nor a flight. @param {SceneKeyframe[]} keyframes */
function openingEdits(keyframes) {
  const index = Math.max(0, keyframes.findIndex(namesCamera));
  return [erase(pathTo(index, 'fly')), swap(index, 'speed', 'time', tidy(keyframes[index].time))];
}

export async function deleteKeyframe() {
  let time = camera.time;
  await scene.change(async (text, { keyframes }) => {
    const index = camera.keyframe,
      rest = keyframes.filter((_, i) => i !== index);
    if (index < 0 || rest.length === 0) return text;
    time = rest[Math.max(0, index - 1)].time;
    return withViewsKept(await edited(text, [erase(pathTo(index)), ...openingEdits(rest)]), keepingViews(rest));
  });
  await camera.seek(time);
}

/** Moves a keyframe in time, past others if need be. @param {number} index @param {number} time */
export async function retimeKeyframe(index, time) {
  await scene.change(async (text, { keyframes }) => {
    if (keyframes[index].time === time) return text;
    if (keyframes.some((key) => key.time === time)) throw new Error('There is a keyframe at that time already.');
    const key = { ...keyframes[index], time },
      order = keyframes.filter((_, i) => i !== index);
    const place = order.filter((other) => other.time < time).length;
    order.splice(place, 0, key);
    const edits = [swap(index, 'speed', 'time', time), set(pathTo(index, 'time'), time)];
    edits.push({ kind: 'move', path: pathTo(index), index: place }, ...openingEdits(order));
    return withViewsKept(await edited(text, edits), keepingViews(order));
  });
  await camera.seek(time, 'quiet');
}

/**
 * The scene's text with the moment as its only view. If the look changes, the keyframes stay to change it.
 * @param {string} text @param {Moment} moment @param {Outline} outline
 */
export function stillText(text, moment, { keyframes }) {
  const values = Object.entries(valuesOf({ ...moment, autoStretch: false }));
  const given = values.flatMap(([key, value]) =>
    value === null || (key === 'stretch' && value === 1) ? [] : [[key, String(value)]],
  );
  if (!moment.look) return edited(text, [set(['keyframes'], `[{${given.map((pair) => pair.join(': ')).join(', ')}}]`)]);
  const viewKeys = [...values.map(([key]) => key), 'zoom', 'fly', 'speed'];
  return edited(text, [
    ...keyframes.flatMap(({ time }, i) => [
      set(pathTo(i, 'time'), time),
      ...viewKeys.map((key) => erase(pathTo(i, key))),
    ]),
    ...given.map(([key, value]) => set(pathTo(0, key), value)),
  ]);
}
