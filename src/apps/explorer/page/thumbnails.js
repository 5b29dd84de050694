// Keyframes' pictures. Each is drawn once, and again only if what it shows has changed.
import { CANCELLED, call, callViewport, failedWith, fetchPicture } from './api.js';
import { clamp, coalesced, contextOf, make } from './dom.js';
import { scene } from './scene.js';

const HEIGHT = 96;

/** @type {Map<string, ImageData>} */
let drawn = new Map();
/** @type {HTMLCanvasElement[]} */
let canvases = [];

/** @param {SceneKeyframe} key @param {Outline} outline */
function pictureKeyOf({ moment, planned }, { look, width, height, survey }) {
  return JSON.stringify([moment, planned, look.digest, width / height, moment.cycle === null && planned && survey]);
}

const drawMissing = coalesced(async () => {
  const good = scene.good;
  if (!good) return;
  const { text, outline } = good,
    pictureKeys = outline.keyframes.map((key) => pictureKeyOf(key, outline));
  drawn = new Map([...drawn].filter(([pictureKey]) => pictureKeys.includes(pictureKey)));
  for (const [index, { time }] of outline.keyframes.entries()) {
    const canvas = canvases[index];
    if (scene.good !== good) return;
    let image = drawn.get(pictureKeys[index]);
    if (!image) {
      const viewRequest = { text, ...(await call('moment', { text, time })) };
      const isAutomatic = viewRequest.moment.dwell === null || viewRequest.moment.cycle === null;
      if (isAutomatic) viewRequest.tuning ??= await callViewport('tune', 'thumbnail', viewRequest);
      image = await fetchPicture('thumbnail', viewRequest, { width: canvas.width, height: HEIGHT, samples: 1 });
      drawn.set(pictureKeys[index], image);
    }
    contextOf(canvas).putImageData(image, 0, 0);
  }
});

/** A canvas for each keyframe, which fills in by and by. @param {Outline} outline */
export function thumbnails(outline) {
  const width = Math.round(HEIGHT * clamp(outline.width / outline.height, 0.5, 2)),
    old = canvases;
  canvases = outline.keyframes.map((key, index) => {
    const canvas = Object.assign(make('canvas', ''), { width, height: HEIGHT }),
      image = drawn.get(pictureKeyOf(key, outline));
    if (image) contextOf(canvas).putImageData(image, 0, 0);
    else if (old.length === outline.keyframes.length) contextOf(canvas).drawImage(old[index], 0, 0);
    return canvas;
  });
  const retry = (/** @type {unknown} */ error) => failedWith(error, CANCELLED) && setTimeout(draw, 1000);
  const draw = () => void drawMissing().catch(retry);
  draw();
  return canvases;
}
