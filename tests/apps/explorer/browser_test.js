// The explorer as an author uses it, in Chromium.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Explorer, PATIENCE, drawn, launchBrowser, until } from './harness.js';

const ANY_PICTURE = ['coarse', 'fine', 'final'];
// c = i has detail at every depth, and takes few iterations.
const COMMENTED = `# A dive to i.
video: {size: 160x90, fps: 2}   # small
palette: abyss
keyframes:
  # The whole set.
  - {time: 0, center: [-0.75, 0], radius: 1.50, rotation: 0}
  - time: 0:04     # four seconds
    centre:
      - 0          # real
      - 1.0
    zoom: 20
    rotation: 2880
# The end.
`;

const browser = await launchBrowser();

/** A step of the test, with an explorer and a page of its own. */
const session = (parent, title, text, body, name) =>
  parent.test(title, async () => {
    const explorer = await Explorer.start(text, name);
    const page = await browser.newPage({ viewport: { width: 820, height: 560 }, reducedMotion: 'reduce' });
    const faults = [];
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) =>
        /^http/.test(request.url()) && !request.url().startsWith(explorer.url.origin) && faults.push(request.url()),
    );
    try {
      await page.goto(explorer.url.href);
      await drawn(page, ANY_PICTURE);
      await body(page, explorer);
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
      await explorer.close();
    }
  });

/** The view in the address, once that is the one on screen. */
async function viewOf(page) {
  await until(page, () => {
    const values = new URLSearchParams(location.hash.slice(1)),
      shown = (id) => document.getElementById(id);
    return (
      values.get('re') === shown('re').textContent &&
      values.get('im') === shown('im').textContent &&
      Math.abs(values.get('radius') / shown('radius').textContent - 1) < 0.01 &&
      Math.abs(values.get('rotation') - shown('rotation').value) < 0.01
    );
  });
  const { re, im, radius, rotation } = Object.fromEntries(
    new URLSearchParams(new URL(await page.evaluate('location.href')).hash.slice(1)),
  );
  return { re, im, radius, rotation };
}

const plannedView = ({ re, im, radius, rotation }) => ({ re, im, radius, rotation });
const showing = (page, id, text) => page.locator(id).filter({ hasText: text }).waitFor();
const yamlOf = (page) => page.inputValue('#yaml');
const written = (page, text) => until(page, (text) => document.getElementById('yaml').value.includes(text), text);
const keyframeCount = (page, count) =>
  until(page, (count) => document.querySelectorAll('.keyframe').length === count, count);

async function save(page) {
  await page.keyboard.press('Control+s');
  await showing(page, '#file-state', 'saved');
}

/** A point of the picture, in radii from its middle, as pixels of the page. */
async function pixelAt(page, x, y) {
  const { x: left, y: top, width, height } = await page.locator('#picture').boundingBox();
  return [left + width / 2 + (x * height) / 2, top + height / 2 - (y * height) / 2];
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

function assertNear(view, wanted, tolerance) {
  for (const [key, value] of Object.entries(wanted))
    assert.ok(Math.abs(view[key] - value) <= tolerance, `${key} is ${view[key]}, not ${value}`);
}

/** What a canvas or an image shows, made 40 pixels wide. */
const glimpse = (page, selector) =>
  page.evaluate(async (selector) => {
    await document.querySelector(selector).decode?.();
    await new Promise(requestAnimationFrame);
    const context = new OffscreenCanvas(40, 22).getContext('2d');
    context.imageSmoothingQuality = 'high';
    context.drawImage(document.querySelector(selector), 0, 0, 40, 22);
    return [...context.getImageData(0, 0, 40, 22).data];
  }, selector);

function assertAlike(a, b) {
  const levels = a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;
  assert.ok(levels < 4, `the pictures differ by ${levels} of 255 on average`);
}

/** Before any new picture comes, the old one must already lie where the new one will. */
async function assertMovesAtOnce(page, keys) {
  await drawn(page);
  const held = [];
  await page.route('**/picture', (route) => held.push(route));
  for (const key of keys) await page.keyboard.press(key);
  const moved = await glimpse(page, '#picture');
  await page.unrouteAll();
  await Promise.allSettled(held.map((route) => route.continue()));
  await drawn(page);
  assertAlike(moved, await glimpse(page, '#picture'));
}

async function deepDive(page, explorer) {
  for (let i = 0; i < 31; ++i) await page.keyboard.press('PageUp');
  await page.mouse.click(...(await pixelAt(page, 0.4, 0.3)));
  const first = await viewOf(page);
  assert.equal(first.radius, '2.5e-33');
  assert.match(first.im, /^1\.0{32}(29|3)\d*$/);
  await page.mouse.click(...(await pixelAt(page, -0.5, 0.1)));
  assert.notDeepEqual(await viewOf(page), first);
  await page.goBack();
  await showing(page, '#radius', '2.5e-33');
  assert.deepEqual(await viewOf(page), first);
  await page.click('#add');
  await keyframeCount(page, 3);

  await drag(page, await pixelAt(page, 0, 0), await pixelAt(page, 0.3, -0.2));
  await page.keyboard.press('e');
  await page.keyboard.press('+');
  const second = await viewOf(page);
  await page.keyboard.press('k');
  await keyframeCount(page, 4);
  await save(page);

  const saved = explorer.read(),
    plan = explorer.plan();
  const [, firstTime] = /time: (\d+)\n/.exec(saved);
  assert.deepEqual(plannedView(plan.find((row) => row.time === firstTime)), first);
  assert.deepEqual(plannedView(plan.at(-1)), second);
  assert.deepEqual([plan[8].rotation, first.rotation, second.rotation], ['2880', '2880', '2895']);
  assert.ok(saved.startsWith(COMMENTED.replace('# The end.\n', '')) && saved.endsWith('# The end.\n'), saved);

  // A bookmark outlives the explorer that made it.
  await page.keyboard.press('-');
  const marked = await viewOf(page),
    bookmark = await page.evaluate('location.href');
  await explorer.stop();
  await explorer.launch(explorer.url.port);
  await page.goto(explorer.url.href);
  await drawn(page, ANY_PICTURE);
  await page.goto(bookmark, { waitUntil: 'commit' });
  await drawn(page, ANY_PICTURE);
  assert.deepEqual(await viewOf(page), marked);
}

// The expected views follow from the formula in docs/reference/scenes.md, with a turn of 90 degrees and a flip.
async function gestures(page, explorer) {
  await assertMovesAtOnce(page, ['+', 'e', 'ArrowUp', 'ArrowLeft']);
  await page.goto(`${explorer.url}#re=0&im=0&radius=1&rotation=90&dwell=50&palette_size=20`);
  await showing(page, '#re', /^0$/);
  await drag(page, await pixelAt(page, 0, 0), await pixelAt(page, 0.5, 0.25));
  assertNear(await viewOf(page), { re: -0.25, im: -0.5, radius: 1 }, 0.01);
  await page.mouse.move(...(await pixelAt(page, 1, 0)));
  await showing(page, '#julia-constant', /^−0\.2[45]\d+ \+ 0\.(49|50)\d+i$/);
  await page.mouse.wheel(0, -200);
  await showing(page, '#radius', '0.5');
  assertNear(await viewOf(page), { re: -0.25, im: 0, radius: 0.5 }, 0.01);
  await page.keyboard.down('Shift');
  await drag(page, await pixelAt(page, 0.8, 0), await pixelAt(page, 0, 0.8));
  await page.keyboard.up('Shift');
  assertNear(await viewOf(page), { rotation: 180 }, 1);

  const touch = await page.context().newCDPSession(page);
  for (const [type, reach] of [['touchStart', 0.4], ['touchMove', 0.8], ['touchEnd']]) {
    const points = reach ? [await pixelAt(page, -reach, 0), await pixelAt(page, reach, 0)] : [];
    await touch.send('Input.dispatchTouchEvent', { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
  }
  await showing(page, '#radius', '0.25');
  assertNear(await viewOf(page), { re: -0.25, im: 0 }, 0.01);
}

async function timeline(page, explorer) {
  const card = (index) => page.locator('.keyframe').nth(index);
  await card(1).click();
  await showing(page, '#radius', '0.1');
  await page.keyboard.press('+');
  await page.click('#update');
  await written(page, 'radius: 0.05');
  await page.fill('#key-time', '9');
  await page.keyboard.press('Enter');
  await written(page, 'time: 9');
  await save(page);
  let plan = explorer.plan();
  assertNear(plan[16], { re: 0, im: 1, radius: 0.01 }, 0);
  assertNear(plan[18], { re: 0, im: 1, radius: 0.05 }, 0);
  assert.match(explorer.read(), /# Nearer\.\n {2}- \{time: 9, center: \[0, 1\], radius: 0\.05\} # i\n$/);

  const { x, y, width } = await page.locator('#track').boundingBox(),
    second = width / (9 * 1.06);
  await page.mouse.click(x + 3 * second, y + 20);
  await showing(page, '#clock', '0:03.00');
  assert.deepEqual(await viewOf(page), plannedView(plan[6]));
  await drag(page, [x + 7.5 * second, y + 90], [x + 4.5 * second, y + 90]);
  await written(page, 'time: 5');
  await showing(page, '#clock', '0:05.00');
  await page.click('#delete');
  await keyframeCount(page, 2);
  await page.click('#undo');
  await keyframeCount(page, 3);
  await save(page);
  plan = explorer.plan();
  assertNear(plan[10], { radius: 0.01 }, 0);
  await page.mouse.click(x + 8 * second, y + 20);
  await showing(page, '#clock', '0:08.00');
  await page.keyboard.press('Space');
  await showing(page, '#clock', '0:09.00');
}

async function controls(page, explorer) {
  await page.goto(`${explorer.url}#re=-1.76&im=0.001&radius=0.1`);
  await showing(page, '#re', '-1.76');
  await page.click('#minibrot');
  await showing(page, '#toast', 'period 3,');
  assertNear(await viewOf(page), { re: -1.754877666246693, im: 0 }, 1e-9);
  await page.fill('#dwell', '777');
  await page.keyboard.press('Enter');
  await page.click('#add');
  await keyframeCount(page, 2);
  await page.selectOption('#type', 'tricorn');
  await page.click('#palette');
  await page.click('#palettes >> text=fire');
  await page.keyboard.press('Escape');
  await page.locator('#slope').fill('0.5');
  await written(page, 'lighting: {slope: 0.5}');
  await page.click('#julia-toggle');
  await written(page, 'julia: [-1.754877666');
  await save(page);
  assert.match(explorer.read(), /palette: fire\n[^]*type: tricorn/);
  assert.equal(explorer.plan().at(-1).dwell, '777');
}

async function looks(page, explorer) {
  await page.click('#look');
  await until(page, () => !document.querySelector('#looks .stale'));
  const names = await page.locator('#looks button').allTextContents(),
    pictures = await page.locator('#looks canvas').evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));
  assert.deepEqual(names, explorer.plunge('looks').match(/^\w+/gm));
  assert.equal(new Set(pictures).size, names.length);

  // A thumbnail shows what choosing it gives, also after a move.
  await page.keyboard.press('+');
  await page.waitForSelector('#looks .stale');
  await page.click('#looks button:last-child');
  await showing(page, '#look', names.at(-1));
  await until(page, () => !document.querySelector('#looks .stale'));
  await drawn(page);
  assertAlike(await glimpse(page, '#looks button:last-child canvas'), await glimpse(page, '#picture'));
  assert.doesNotMatch(await yamlOf(page), /palette:|lighting:/);
  await page.click('#undo');
  await written(page, 'palette: fire # warm');
}

async function paletteEditor(page) {
  const stopsAre = (...stops) =>
    written(page, `palette: [${stops.map(([at, color]) => `{at: ${at}, color: "#${color}"}`).join(', ')}]`);
  await page.keyboard.press(',');
  await showing(page, '#palette-name', 'custom');
  await page.click('#palette');
  const { x, y, width } = await page.locator('#gradient').boundingBox();
  await page.mouse.click(x + width / 4, y + 5);
  await page.fill('#stop-at', '0.25');
  await page.keyboard.press('Enter');
  assert.match(await page.inputValue('#stop-colour'), /^#(7.|8.)0000$/);
  await page.fill('#stop-colour', '#00ff00');
  await stopsAre([0, '000000'], [0.25, '00ff00'], [0.5, 'ff0000']);

  await page.hover('#stops button:nth-child(2)');
  await page.mouse.down();
  await page.mouse.move(x + width + 5, y, { steps: 3 });
  await page.mouse.up();
  await stopsAre([0, '000000'], [0.5, 'ff0000'], [1, '00ff00']);
  await page.keyboard.press('ArrowLeft');
  await stopsAre([0, '000000'], [0.5, 'ff0000'], [0.995, '00ff00']);
  await page.click('#stops-reverse');
  await stopsAre([0.005, '00ff00'], [0.5, 'ff0000'], [1, '000000']);
  await page.click('#stops button:nth-child(2)');
  await page.keyboard.press('Delete');
  await page.click('#stops-spread');
  await stopsAre([0, '00ff00'], [0.5, '000000']);
  await keyframeCount(page, 2);
  await drawn(page);
  const [red, green] = await page.evaluate(() => {
    const canvas = document.getElementById('picture'),
      { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return [0, 1].map((part) => data.reduce((sum, value, i) => sum + (i % 4 === part ? value : 0), 0));
  });
  assert.ok(green > 20 * red);

  // At a keyframe that fades to another palette, it is that one that is edited, and that a still shows.
  await page.keyboard.press('Escape');
  await page.keyboard.press('.');
  await showing(page, '#palette-name', 'abyss');
  await page.click('#palette');
  await page.click('#named-palettes >> text=oceanid');
  await written(page, 'radius: 0.5, palette: oceanid}');
  await page.keyboard.press('Escape');
  await page.keyboard.press('ArrowLeft');
  await drawn(page);
  await page.click('#still');
  await page.waitForSelector('#result-media img');
  assertAlike(await glimpse(page, '#result-media img'), await glimpse(page, '#picture'));
}

async function theDocument(page, explorer) {
  await page.fill('#yaml', COMMENTED.replace('zoom: 20', 'zoom: <img src=x>'));
  await showing(page, '#problems .error', /^Line 11.*<img src=x>/);
  await showing(page, '#yaml-copy > .error', 'zoom: <img src=x>');
  assert.equal(await page.textContent('h1'), explorer.name);
  assert.equal(await page.locator('img').count(), 1);
  await page.click('#undo');
  explorer.write(COMMENTED.replace('zoom: 20', 'zoom: 40'));
  await showing(page, '#radius', '0.05');

  const mine = `${COMMENTED}# mine\n`,
    theirs = `${COMMENTED}# theirs\n`;
  await page.fill('#yaml', mine);
  explorer.write(theirs);
  await page.keyboard.press('Control+s');
  await showing(page, '#toast', 'was not saved');
  assert.deepEqual([explorer.read(), await yamlOf(page)], [theirs, mine]);
  await page.click('#take-theirs');
  await written(page, '# theirs');
  await page.click('#undo');
  explorer.write(COMMENTED);
  await page.click('#keep-mine');
  await showing(page, '#file-state', 'saved');
  assert.equal(explorer.read(), mine);

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['Re: 0\r\nIm: -1\r\nZoom: 2E40\r\nIterations: 900\r\n'], '<b>place.kfr'));
    return transfer;
  });
  await page.dispatchEvent('#picture', 'drop', { dataTransfer });
  await showing(page, '#toast', '<b>place.kfr');
  assert.deepEqual(await viewOf(page), { re: '0', im: '-1', radius: '1e-40', rotation: '0' });
}

async function rendering(page, explorer) {
  await page.locator('#probing').waitFor({ state: 'hidden' });
  for (const keys of [[], ['e', 'ArrowLeft', '+']]) {
    for (const key of keys) await page.keyboard.press(key);
    await drawn(page);
    await page.click('#still');
    await page.waitForSelector('#result-media img');
    assertAlike(await glimpse(page, '#result-media img'), await glimpse(page, '#picture'));
    await page.click('#result-close');
  }
  assert.ok(explorer.plunge('import', 'scene-2.png').includes((await viewOf(page)).re));

  // This film has a long last leg, so it is still running when it is stopped.
  const brief = await yamlOf(page);
  await page.fill('#yaml', `${brief}  - {time: 50000, radius: 0.02}\n`);
  await page.click('#render');
  await showing(page, '#job-text', /frame [1-9]\d\d+\//);
  await page.click('#job-action');
  await showing(page, '#job-text', 'stopped');
  await page.fill('#yaml', brief);
  await page.click('#job-action');
  await until(page, () => document.querySelector('#result-media video')?.currentTime > 0);
  assert.match(await page.getAttribute('#job-text', 'title'), /kept [1-9]\d* of 41 frames/);
  explorer.plunge('render', explorer.name, '-o', 'fresh.mp4');
  execFileSync('cmp', [explorer.path('scene.mp4'), explorer.path('fresh.mp4')]);
}

const TURNED = 'flip: true\nkeyframes: [{center: [0, 0], radius: 1, rotation: 90, dwell: 50, palette_size: 20}]\n';
const LEGS = `video: {fps: 2}
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.5, dwell: 100, palette_size: 20}
  # Nearer.
  - {time: 4, center: [0, 1], zoom: 20} # i
  - {time: 8, radius: 0.01}
`;
const FILM = `video: {size: 320x180, fps: 2, preset: ultrafast}
keyframes:
  - {time: 0, center: [-0.16, 1.035], radius: 0.5, dwell: 200, palette_size: 40}
  - {time: 20, radius: 0.1}
`;

const WARM = `video: {size: 320x180}
palette: fire # warm
lighting: {slope: 1}
keyframes: [{center: [-0.6, 0.4], radius: 0.7, dwell: 100, palette_size: 30}]
`;
const FADING = `video: {size: 320x180}
palette: ["#000000", "#ff0000"]
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.5, dwell: 100, palette_size: 20}
  - {time: 4, radius: 0.5, palette: abyss}
`;

const UNTIMED = `video: {size: 160x90, fps: 10}
keyframes:
  - {time: 0, center: [0, 1], radius: 1, dwell: 100, palette_size: 20}
  - {time: 2, radius: 0.5}  # The turn.
  - {time: 11, radius: 0.1}
`;

async function music(page, explorer) {
  const synthesise = (formula, name) =>
    execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', `aevalsrc='${formula}':d=11.5`, explorer.path(name)]);
  const beatAt = (number) => 0.25 + 0.6 * number;
  const timesAre = (wanted) =>
    until(
      page,
      (wanted) => {
        const times = [...document.getElementById('yaml').value.matchAll(/time: ([\d.]+)/g)];
        const cards = document.querySelectorAll('.keyframe');
        return cards.length === wanted.length && times.every((time, i) => Math.abs(time[1] - wanted[i]) < 0.015);
      },
      wanted,
    );
  synthesise('(random(0)-0.5)*exp(-30*mod(t+0.35,0.6))', 'drums.wav');
  synthesise('0', 'silence.wav');
  assert.ok(await page.isHidden('#waveform'));
  await page.fill('#yaml', `music: drums.wav\n${UNTIMED}`);
  await page.waitForSelector('#snap');

  // The top row has only the beats' lines. A quarter of the way down, the waveform shows after each of them.
  const [lines, loud] = await page.evaluate(() => {
    const canvas = document.getElementById('waveform');
    return [0, canvas.height / 4].map((y) => {
      const { data } = canvas.getContext('2d').getImageData(0, y, canvas.width, 1);
      return [...Array(canvas.width).keys()].filter((x) => data[4 * x + 3] > 0);
    });
  });
  const track = await page.locator('#track').boundingBox(),
    perSecond = track.width / (11 * 1.06);
  assert.equal(lines.length, 19);
  lines.forEach((x, i) => assert.ok(Math.abs(x - beatAt(i) * perSecond) < 1.5, `beat ${i} is drawn at ${x}`));
  assert.ok(
    loud.length > lines.length && loud.every((x) => lines.some((line) => x >= line - 2 && x < line + perSecond / 6)),
  );

  const dragSecond = async (seconds) => {
    await page.locator('.keyframe').nth(1).hover();
    const { x, y, width } = await page.locator('.keyframe').nth(1).boundingBox();
    await drag(page, [x + width / 2, y + 20], [x + width / 2 + seconds * perSecond, y + 20]);
  };
  await dragSecond(2);
  await timesAre([0, beatAt(6), 11]);
  await showing(page, '#clock', '0:03.8');
  await page.click('#add'); // Halfway to the last is 7.4.
  await timesAre([0, beatAt(6), beatAt(12), 11]);
  await page.click('#snap');
  await dragSecond(1.15);
  await timesAre([0, 5, beatAt(12), 11]);
  await page.click('#snap-all');
  await timesAre([0, beatAt(8), beatAt(12), beatAt(18)]);
  await written(page, '# The turn.');

  await page.fill('#yaml', `music: silence.wav\n${UNTIMED}`);
  await showing(page, '#music-note', 'silence.wav is silent');
  assert.ok(await page.isHidden('#snap'));
}

const SHEARED = `video: {size: 160x90, fps: 1}
fractal: burning_ship
keyframes:
  - {time: 0, center: [-0.5, -0.5], radius: 1.5, dwell: 200, palette_size: 60}
  - {time: 9, center: [-1.727907150150478, -0.000331736242034], radius: 1e-9}
`;
const LINES = `video: {size: 160x90}
fractal:
  hybrid:
    - mandelbrot # first
    - type: tricorn
      power: 3
keyframes: [{radius: 1.5, dwell: 50, palette_size: 30}]
`;

async function skew(page, explorer) {
  await page.click('#unskew');
  await until(page, () => document.getElementById('stretch').value > 100);
  await assertMovesAtOnce(page, ['+', 'e']);
  await assertMovesAtOnce(page, ['+', 'ArrowUp']);
  const view = await viewOf(page),
    stretch = await page.inputValue('#stretch');
  await page.keyboard.press('u');
  await written(page, 'stretch_angle');
  await save(page);
  assert.match(explorer.read(), /time: 0.*stretch: auto/);
  const plan = explorer.plan(),
    last = plan.at(-1);
  assert.equal(plan[0].stretch, '1');
  assert.deepEqual(plannedView(last), view);
  assertNear(last, { stretch: Number(stretch), stretch_angle: 90.418 - last.rotation }, 0.1);

  await page.click('#stretch-auto');
  await page.waitForSelector('#stretch-auto[aria-pressed="true"]');
  await page.keyboard.press('u');
  await until(page, () => !document.getElementById('yaml').value.includes('stretch_angle'));
  await page.keyboard.press('m');
  await showing(page, '#toast', 'A minibrot of period');
  assert.ok((await page.inputValue('#stretch')) > 100);
}

async function hybrids(page) {
  const line = (number) => page.locator('#hybrid li').nth(number - 1);
  await line(2).locator('select').selectOption('opcodes');
  await written(page, '{opcodes: "negy');
  await line(2).locator('input[type="text"]').fill('sqr nonsense');
  await page.keyboard.press('Enter');
  await showing(page, '#toast', 'nonsense');
  await line(2).locator('input').fill('absx sqr rot{30}');
  await page.keyboard.press('Enter');
  await written(page, '"absx sqr rot{30}"');
  await page.click('#add-line');
  await line(3).getByTitle('Move this line up').click();
  await line(3).locator('input[type="text"]').waitFor();
  await line(3).getByTitle('Remove this line').click();
  // Two equal lines are one formula, but stay two lines to edit.
  await until(page, () => document.querySelectorAll('#hybrid li').length === 2);
  await line(2).locator('select').selectOption('celtic');
  await written(page, '    - mandelbrot # first\n    - celtic\n');
  await drawn(page);
  await page.selectOption('#type', 'tricorn');
  await page.locator('#hybrid').waitFor({ state: 'hidden' });
  await page.selectOption('#type', 'hybrid');
  await written(page, 'hybrid: [tricorn, mandelbrot]');
  await page.click('#add-line');
  await line(3).waitFor();
}

const EMBEDDED = `video: {size: 96x54, fps: 2}   # small
keyframes:
  - {center: [-1.7687788000446, -0.0017389099389893], radius: 6e-7}
`;

async function composing(page, explorer) {
  // The middle of an embedded Julia set has the period 107.
  const box = await page.locator('#picture').boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await page.keyboard.press('d');
  await showing(page, '#toast', 'period 107,');
  const found = explorer.plunge('find', explorer.name, '--morphs');
  const doubled = await viewOf(page);
  assert.ok(Math.abs(doubled.radius / /radius: (.*)/.exec(found)[1] - 1) < 0.02);
  // To one side, it is another minibrot, which lies under the pointer.
  await page.goto(`${explorer.url}#re=-1.7687788000446&im=-0.0017389099389893&radius=6e-7`);
  await showing(page, '#radius', '6e-7');
  await page.mouse.move(box.x + box.width / 2 + box.height / 4, box.y + box.height / 2);
  await page.keyboard.press('d');
  await until(page, () => document.getElementById('radius').textContent !== '6e-7');
  assertNear(await viewOf(page), { re: -1.7687788000446 + 3e-7, im: -0.0017389099389893 }, 4e-8);

  await page.evaluate(() => {
    let draws = 0;
    Math.random = () => ++draws / 100; // The seeds.
    document.getElementById('compose-length').value = '2';
  });
  await page.click('#compose');
  await showing(page, '#storyboards', 'from 5 seconds');
  await page.fill('#compose-length', '0:08');
  await page.keyboard.press('Enter');
  await until(page, () => document.querySelectorAll('.storyboard[aria-busy="false"]').length === 3);
  const captions = await page.locator('.storyboard').allTextContents();
  const colours = await page.evaluate(() => {
    const canvas = document.querySelector('.storyboard canvas');
    return new Set(new Uint32Array(canvas.getContext('2d').getImageData(0, 0, 64, 64).data.buffer)).size;
  });
  assert.ok(colours > 100);
  await page.locator('.storyboard').nth(1).click();
  await written(page, captions[1].slice(1));
  await written(page, '# small');
  await showing(page, '#length', '0:08');
  await page.click('#undo');
  await keyframeCount(page, 1);
  assert.equal(await yamlOf(page), EMBEDDED);
}

test('the explorer', async (t) => {
  await session(t, 'saves the views that were on screen, and keeps what was written', COMMENTED, deepDive);
  await session(t, 'moves with the pointer', TURNED, gestures);
  await session(t, 'edits, moves, deletes, scrubs and plays keyframes', LEGS, timeline);
  await session(t, 'shows the music, and snaps keyframes to its beats', UNTIMED, music);
  await session(t, 'starts a scene, and sets its look', undefined, controls);
  await session(t, 'unskews a view, and keeps its stretch', SHEARED, skew);
  await session(t, 'edits a hybrid', LINES, hybrids);
  await session(t, 'shows the view in every look', WARM, looks);
  await session(t, 'doubles a shape, and composes films to choose from', EMBEDDED, composing);
  await session(t, 'edits a palette', FADING, paletteEditor);
  await session(t, 'shows errors, follows the file and imports', COMMENTED, theDocument, '<img src=x>.yaml');
  await session(t, 'saves stills, and stops, resumes and plays a render', FILM, rendering);
  await browser.close();
});
