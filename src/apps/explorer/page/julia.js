// The Julia set of the point under the pointer, and the way into it and out again.
import { CANCELLED, failedWith, fetchPicture } from './api.js';
import { camera } from './camera.js';
import { canvas, spotOf } from './canvas.js';
import { fractalSection } from './controls.js';
import { box, button, coalesced, contextOf, find, onClick } from './dom.js';
import { edited, erase, scene, set } from './scene.js';
import { MIDDLE, moved } from './view.js';

const WHOLE_JULIA = { re: '0', im: '0', radius: '1.2', rotation: 0 };
const TUNING = { dwell: 400, cycle: 14, goals: [[2, 14]], shift: 0 };

const preview = find('julia', HTMLCanvasElement);
let spot = MIDDLE;
let drawn = '';
/** Where the last Julia set was entered from. @type {View | null} */
let entrance = null;

/** @param {Moment} moment @returns {[string, string]} */
function constantAt({ view, julia }) {
  const { re, im } = moved(view, spot, MIDDLE);
  return julia ?? [re, im];
}

const update = coalesced(async () => {
  const viewRequest = camera.viewRequest,
    look = camera.source?.outline.look;
  if (!viewRequest || !look) return;
  box('julia-panel').hidden = look.density;
  button('julia-toggle').textContent = viewRequest.moment.julia ? 'Leave' : 'Enter';
  const [re, im] = constantAt(viewRequest.moment).map((part) => Number(part).toFixed(5));
  box('julia-constant').textContent = `${re} ${im.startsWith('-') ? '−' : '+'} ${im.replace('-', '')}i`.replace(
    '-',
    '−',
  );
  /** @type {Moment} */
  const moment = { ...viewRequest.moment, view: WHOLE_JULIA, julia: [re, im], dwell: null, cycle: null };
  const [width, height] = [preview.clientWidth, preview.clientHeight];
  const pictureKey = JSON.stringify([moment, look.digest, height]);
  if (look.density || pictureKey === drawn) return;
  try {
    const image = await fetchPicture(
      'julia',
      { ...viewRequest, moment, tuning: TUNING },
      { width, height, samples: 1 },
    );
    contextOf(Object.assign(preview, { width, height })).putImageData(image, 0, 0);
    drawn = pictureKey;
  } catch (error) {
    if (!failedWith(error, CANCELLED)) throw error;
  }
});

export async function toggleJulia() {
  const moment = camera.moment;
  if (!moment) return;
  const [re, im] = constantAt(moment);
  await scene.change((text, { look, keyframes }) =>
    edited(
      text,
      moment.julia
        ? [
            fractalSection(look),
            erase(['fractal', 'julia']),
            ...keyframes.map((_, i) => erase(['keyframes', `${i}`, 'julia'])),
          ]
        : [fractalSection(look), set(['fractal', 'julia'], `[${re}, ${im}]`), erase(['julia_view'])],
    ),
  );
  await camera.follow();
  camera.leavePlan({ view: moment.julia ? (entrance ?? { ...WHOLE_JULIA, re, im }) : WHOLE_JULIA });
  entrance = moment.julia ? null : moment.view;
}

canvas.addEventListener('pointermove', (event) => {
  spot = spotOf(event);
  if (event.buttons === 0) return update();
});
canvas.addEventListener('pointerleave', () => {
  spot = MIDDLE;
  return update();
});
// After the picture, which matters more.
new MutationObserver(() => box('stage').dataset.quality !== 'waiting' && update()).observe(box('stage'), {
  attributeFilter: ['data-quality'],
});
onClick('julia-toggle', toggleJulia);
