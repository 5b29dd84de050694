// Run by scripts/bench-explorer. Exits with 1 if a target is missed.
import { readFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { Explorer, PATIENCE, drawn, launchBrowser, until } from './harness.js';

const MOVES = Number(process.argv[2] ?? 1000),
  REPORTS = 10;
const TARGET_MILLISECONDS = 100,
  BEARABLE_GROWTH = 1.1;
// A minibrot of period 8007 lies at the centre.
const SEAHORSE = `video: {size: 1280x720}
keyframes:
  - center: [-0.7436438870371587047521915061147745, 0.1318259042053119704931320563851395]
    radius: 1e-25
    dwell: 50000
`;
const PANS_AND_TURNS = ['ArrowLeft', 'ArrowRight', 'ArrowUp', 'ArrowDown', 'q', 'e'];

/** A seeded random walk, which stays within two octaves of where it began. */
function* walk() {
  for (let seed = 1, octaves = 0; ; ) {
    seed = (seed * 48271) % 2147483647;
    const keys = [...PANS_AND_TURNS, octaves < 2 ? '+' : '-', octaves > -2 ? '-' : '+'],
      key = keys[seed % keys.length];
    octaves += { '+': 1, '-': -1 }[key] ?? 0;
    yield key;
  }
}

/** In the page: milliseconds from a key to the frame that shows the first picture of the new view. */
async function timeMove(key) {
  const stage = document.getElementById('stage'),
    start = performance.now();
  dispatchEvent(new KeyboardEvent('keydown', { key }));
  await new Promise((resolve) => {
    const observer = new MutationObserver(() => stage.dataset.quality !== 'waiting' && resolve(observer.disconnect()));
    observer.observe(stage, { attributeFilter: ['data-quality'] });
  });
  await new Promise(requestAnimationFrame);
  return performance.now() - start;
}

const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];

const explorer = await Explorer.start(SEAHORSE);
const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  await page.goto(explorer.url.href);
  await drawn(page, ['coarse', 'fine', 'final']);
  const stage = await page.locator('#stage').boundingBox(),
    { width, height } = page.viewportSize();
  await page.setViewportSize({ width: width + 1280 - stage.width, height: height + 720 - stage.height });
  await until(page, () => document.getElementById('picture').width === 1280);
  await drawn(page);

  const session = await page.context().newCDPSession(page),
    times = [],
    memory = [];
  const keys = walk();
  console.log('moves  median ms  95% ms  server MiB  page MiB');
  for (let report = 1; report <= REPORTS; ++report) {
    const first = times.length;
    while (times.length < (MOVES * report) / REPORTS) {
      times.push(await page.evaluate(timeMove, keys.next().value));
      // Most moves interrupt the sharpening of the last. Some let it finish, which fills the cache.
      if (times.length % 29 === 0) await drawn(page);
    }
    await session.send('HeapProfiler.collectGarbage');
    const heap = (await session.send('Runtime.getHeapUsage')).usedSize / 2 ** 20;
    memory.push(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${explorer.process.pid}/status`, 'utf8'))[1] / 1024);
    const row = [times.length, quantile(times.slice(first), 0.5), quantile(times.slice(first), 0.95), memory.at(-1)];
    console.log(
      [...row.map(Math.round), heap.toFixed(1)].map((cell, i) => String(cell).padStart([5, 11, 8, 12, 10][i])).join(''),
    );
  }
  const median = quantile(times, 0.5),
    growth = memory.at(-1) / memory[REPORTS / 2 - 1];
  console.log(`first picture: median ${median.toFixed(0)} ms, 95% within ${quantile(times, 0.95).toFixed(0)} ms`);
  console.log(`the server's memory in the second half: x${growth.toFixed(2)}`);
  console.log(`load average ${loadavg()[0].toFixed(1)}, on ${cpus().length} processors`);
  if (median > TARGET_MILLISECONDS || growth > BEARABLE_GROWTH) process.exitCode = 1;
} finally {
  await browser.close();
  await explorer.close();
}
