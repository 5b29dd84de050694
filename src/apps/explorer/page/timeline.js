// The strip below the picture: the playhead, the keyframes and playing.
import { camera } from './camera.js';
import { box, button, clamp, fill, input, make, onClick } from './dom.js';
import { addKeyframe, deleteKeyframe, frameTime, retimeKeyframe, updateKeyframe } from './keyframes.js';
import { beatNear, drawMusic, rhythmChanged } from './music.js';
import { clockText, drawPlot } from './plot.js';
import { scene } from './scene.js';
import { thumbnails } from './thumbnails.js';

/** In pixels: how near a keyframe catches the playhead, and how far a press must move to be a drag. */
const CATCH = 6,
  SLOP = 4;

const track = box('track');
let isPlaying = false;

/** With room to drag the last keyframe later. */
const span = () => Math.max(camera.endTime * 1.06, 1);
/** @param {number} pixels */
const secondsIn = (pixels) => (pixels / track.clientWidth) * span();
/** @param {HTMLElement} element @param {number} time */
const place = (element, time) => (element.style.left = `${(100 * time) / span()}%`);

/**
 * Calls `move` for as long as the pointer that was pressed is down, and then `drop`.
 * @param {HTMLElement} element @param {PointerEvent} press @param {(event: PointerEvent) => unknown} move
 */
function followPointer(element, press, move, drop = () => {}) {
  const listening = new AbortController(),
    options = { signal: listening.signal };
  isPlaying = false;
  element.setPointerCapture(press.pointerId);
  element.addEventListener('pointermove', move, options);
  element.addEventListener('pointerup', drop, options);
  element.addEventListener('lostpointercapture', () => listening.abort(), options);
}

/** The film's start, a beat, or else a frame at a round time. @param {number} time @param {Outline} outline */
const dropTime = (time, outline) =>
  time <= 0 ? 0 : (beatNear(time) ?? frameTime(Math.round(time * 10) / 10, outline));

/** @param {Outline} outline @param {number} index @param {HTMLCanvasElement} thumbnail */
function keyframeCard(outline, index, thumbnail) {
  const { time } = outline.keyframes[index],
    label = make('span', '', clockText(time, 1));
  const card = make('button', 'keyframe', thumbnail, label);
  card.ariaLabel = `Keyframe at ${clockText(time)}`;
  place(card, time);
  let dragged = time;
  card.addEventListener('click', () => dragged === time && camera.seek(time));
  card.addEventListener('pointerdown', (press) => {
    press.stopPropagation();
    followPointer(
      card,
      press,
      ({ clientX }) => {
        if (dragged === time && Math.abs(clientX - press.clientX) < SLOP) return;
        dragged = dropTime(time + secondsIn(clientX - press.clientX), outline);
        label.textContent = clockText(dragged, 1);
        place(card, dragged);
      },
      () => void (dragged !== time && retimeKeyframe(index, dragged).finally(showKeyframes)),
    );
  });
  return card;
}

function drawLanes() {
  if (!scene.good) return;
  drawPlot(scene.good.outline, span());
  drawMusic(span());
}

function showKeyframes() {
  const outline = scene.good?.outline;
  if (!outline) return;
  box('keyframes').replaceChildren(...thumbnails(outline).map((canvas, i) => keyframeCard(outline, i, canvas)));
  box('hint').hidden = camera.endTime > 0;
  box('probing').hidden = outline.surveyed;
  drawLanes();
  showPlayhead();
}

function showPlayhead() {
  const index = camera.keyframe,
    cards = [...box('keyframes').children];
  place(box('playhead'), camera.time);
  track.classList.toggle('off-plan', !camera.isOnPlan);
  cards.forEach((card, i) => (card.ariaCurrent = String(i === index)));
  box('clock').textContent = clockText(camera.time);
  box('length').textContent = clockText(camera.endTime);
  button('play').disabled = camera.endTime === 0;
  button('update').disabled = index < 0 || camera.isOnPlan;
  button('delete').disabled = index < 0 || cards.length < 2;
  input('key-time').disabled = index < 0;
  fill(input('key-time'), index < 0 ? '' : Number(camera.time.toFixed(3)));
}

/** @param {PointerEvent} event */
function scrub({ clientX }) {
  const outline = scene.good?.outline,
    time = secondsIn(clientX - track.getBoundingClientRect().left);
  if (!outline) return;
  const near = outline.keyframes.find((key) => Math.abs(key.time - time) < secondsIn(CATCH));
  return camera.seek(near?.time ?? clamp(frameTime(time, outline), 0, camera.endTime), 'drift');
}

/** Plays in real time, at whatever sharpness the machine can keep up. */
export async function togglePlay() {
  isPlaying = !isPlaying;
  if (button('play').ariaPressed === 'true') return;
  const start = performance.now() - 1000 * (camera.time < camera.endTime ? camera.time : 0);
  button('play').ariaPressed = 'true';
  try {
    while (isPlaying && scene.good) {
      const time = Math.min(frameTime((performance.now() - start) / 1000, scene.good.outline), camera.endTime);
      await camera.seek(time, 'drift');
      await new Promise(requestAnimationFrame);
      if (time >= camera.endTime || !camera.isOnPlan) break;
    }
  } finally {
    isPlaying = false;
    button('play').ariaPressed = 'false';
  }
}

/** @param {1 | -1} direction */
export function stepToKeyframe(direction) {
  const times = scene.good?.outline.keyframes.map((key) => key.time) ?? [];
  const ahead = times.filter((time) => (time - camera.time) * direction > 1e-6);
  isPlaying = false;
  return camera.seek(ahead.at(direction > 0 ? 0 : -1) ?? camera.time);
}

track.addEventListener('pointerdown', (press) => {
  followPointer(track, press, scrub);
  return scrub(press);
});
input('key-time').addEventListener('change', () => {
  const field = input('key-time');
  if (field.reportValidity() && camera.keyframe >= 0) return retimeKeyframe(camera.keyframe, field.valueAsNumber);
});
onClick('play', togglePlay);
onClick('add', addKeyframe);
onClick('update', updateKeyframe);
onClick('delete', deleteKeyframe);
scene.outlined.listen(showKeyframes);
camera.changed.listen(showPlayhead);
rhythmChanged.listen(drawLanes);
new ResizeObserver(drawLanes).observe(track);
