// Which look and palette hold at the playhead, and where the text states them.
import { camera } from './camera.js';
import { scene } from './scene.js';

/**
 * Those of the last keyframe up to the playhead that names either, or else those of the top level.
 * @param {Outline} outline @returns {{path: string[], colours: Colours}}
 */
export function coloursInForce({ look, keyframes }) {
  const index = keyframes.findLastIndex((key, i) => key.colours && (i === 0 || key.time <= camera.time + 1e-6));
  const colours = keyframes[index]?.colours;
  return colours ? { path: ['keyframes', String(index)], colours } : { path: [], colours: look };
}

/** Calls `show` whenever they may have changed. @param {(colours: Colours, look: Look) => unknown} show */
export function followColours(show) {
  const update = () => scene.good && show(coloursInForce(scene.good.outline).colours, scene.good.outline.look);
  scene.outlined.listen(update);
  camera.changed.listen(update);
}
