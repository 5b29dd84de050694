// Renders and stills: starting, stopping, progress, and the result.
import { call } from './api.js';
import { camera } from './camera.js';
import { box, button, find, make, onClick, toast } from './dom.js';
import { stillText } from './keyframes.js';
import { scene } from './scene.js';

const result = find('result', HTMLDialogElement);
/** @type {Job | null} */
let job = null;
/** The job that this page started, whose result it is to show. */
let awaited = 0;

/** @param {Job} finished */
function present({ output, number }) {
  const source = `product?job=${number}`;
  if (!/\.(png|gif|mp4|webm)$/.test(output)) return toast(`Wrote ${output}, which a browser cannot play.`);
  const shown = /\.(png|gif)$/.test(output)
    ? Object.assign(make('img', ''), { src: source, alt: output })
    : Object.assign(make('video', ''), { src: source, controls: true, autoplay: true });
  shown.addEventListener('error', () => shown.replaceWith(make('p', '', 'This browser cannot play it.')));
  box('result-media').replaceChildren(shown);
  box('result-name').textContent = `${output}, in the scene's folder`;
  result.showModal();
}

/** @param {Status} status */
export function showJob(status) {
  if (job && status.job.number < job.number) return; // A reply that was overtaken.
  job = status.job;
  const { phase, kind, output, text, note, fraction, number } = job;
  box('job').hidden = phase === 'idle';
  box('job').dataset.phase = phase;
  box('job-text').textContent = `${output}: ${text || phase}`;
  box('job-text').title = phase === 'failed' ? text : note;
  find('job-progress', HTMLProgressElement).value = phase === 'finished' ? 1 : fraction;
  button('job-action').textContent = phase === 'running' ? 'Stop' : phase === 'finished' ? 'Show' : 'Resume';
  button('job-action').hidden = kind === 'still' && (phase === 'stopped' || phase === 'failed');
  for (const id of ['still', 'draft', 'render']) button(id).disabled = phase === 'running';
  if (number !== awaited || phase === 'running') return;
  awaited = 0;
  if (phase === 'finished') present(job);
  if (phase === 'failed') toast(text, true);
}

/** @param {Status} status */
function follow(status) {
  awaited = status.job.number;
  showJob(status);
}

/** @param {boolean} draft */
async function render(draft) {
  const { text } = await scene.checked();
  follow(await call('render', { text, draft }));
}

async function saveStill() {
  const { outline } = await scene.checked();
  await camera.follow();
  const viewRequest = camera.viewRequest,
    time = camera.isOnPlan ? camera.time : null;
  if (!viewRequest) return;
  const text = time === null ? await stillText(viewRequest.text, viewRequest.moment, outline) : viewRequest.text;
  follow(await call('still', { ...viewRequest, text, time }));
}

onClick('still', saveStill);
onClick('draft', () => render(true));
onClick('render', () => render(false));
onClick('job-action', async () => {
  if (job?.phase === 'running') showJob(await call('stop'));
  else if (job?.phase === 'finished') present(job);
  else await render(job?.kind === 'draft');
});
onClick('result-close', () => result.close());
result.addEventListener('close', () => box('result-media').replaceChildren());
