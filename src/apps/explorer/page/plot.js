// Depth and speed over time, above a ruler.
import { box, clearedContext, find } from './dom.js';

const RULER = 16,
  HEADROOM = 6;
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 18000, 86400, 432000];

const canvas = find('plot', HTMLCanvasElement);

/** As m:ss, with so many decimals. @param {number} seconds */
export function clockText(seconds, decimals = 2) {
  const rounded = Number(seconds.toFixed(decimals));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0')}`;
}

/** @param {Outline} outline @param {number} span The seconds that the width stands for. */
export function drawPlot({ plot: { depths, speeds }, keyframes }, span) {
  const { context, width, height, colour } = clearedContext(canvas);
  const tick = TICK_SECONDS.find((seconds) => (seconds / span) * width >= 64) ?? span;
  for (let time = 0; time < span; time += tick) {
    const x = Math.round((time / span) * width);
    context.fillStyle = colour('--line');
    context.fillRect(x, 2, 1, height);
    context.fillStyle = colour('--faint');
    context.fillText(clockText(time, tick < 1 ? 1 : 0), x + 5, 11);
  }

  const end = (keyframes[keyframes.length - 1].time / span) * width;
  /** @param {number[]} values @param {number} least @param {number} most @param {string} stroke */
  const trace = (values, least, most, stroke) => {
    const scale = (height - RULER - HEADROOM - 2) / Math.max(most - least, 1e-3);
    context.beginPath();
    values.forEach((value, i) => context.lineTo((i / (values.length - 1)) * end, height - 2 - (value - least) * scale));
    Object.assign(context, { strokeStyle: stroke, fillStyle: stroke, lineWidth: 1.5 });
    context.stroke();
  };
  const deepest = Math.max(...depths),
    fastest = Math.max(0, ...speeds);
  trace(speeds, 0, fastest * 1.5, colour('--speed'));
  trace(depths, Math.min(...depths), deepest, colour('--depth'));
  context.lineTo(end, height);
  context.lineTo(0, height);
  context.globalAlpha = 0.12;
  context.fill();
  box('legend').hidden = depths.length === 0;
  box('deepest').textContent = `depth, to 1e${-Math.round(deepest) + 0}`;
  box('fastest').textContent = `speed, to ${Number(fastest.toPrecision(2))} octaves/s`;
}
