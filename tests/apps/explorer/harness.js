// Starts explorers on loopback, in scratch folders, and drives them with Chromium.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const PLUNGE = resolve(process.env.PLUNGE_BUILD ?? fileURLToPath(new URL('../../../build', import.meta.url)), 'plunge');
/** Only so that a failure ends; no test depends on speed. */
export const PATIENCE = 120_000;

export class Explorer {
  /** The scene lies in a folder of its own, inside `outside`. With no text, it is not on disk yet. */
  static async start(text, name = 'scene.yaml') {
    const explorer = new Explorer();
    explorer.outside = mkdtempSync(join(tmpdir(), 'plunge-test-'));
    explorer.folder = join(explorer.outside, 'scenes');
    explorer.name = name;
    mkdirSync(explorer.folder);
    if (text !== undefined) explorer.write(text);
    await explorer.launch(0);
    return explorer;
  }

  async launch(port) {
    const words = ['explore', join('scenes', this.name), '--port', port, '--no-open', '--quiet'];
    this.process = spawn(PLUNGE, words, { cwd: this.outside, stdio: ['ignore', 'pipe', 'inherit'] });
    this.ended = once(this.process, 'exit');
    const [line] = await Promise.race([once(createInterface(this.process.stdout), 'line'), this.ended]);
    this.url = new URL(line);
  }

  async stop() {
    this.process.kill('SIGINT');
    await this.ended;
  }

  async close() {
    await this.stop();
    rmSync(this.outside, { recursive: true });
  }

  path(name = this.name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  write(text, name) {
    writeFileSync(this.path(name), text);
  }

  plunge(...words) {
    return execFileSync(PLUNGE, [...words, '--quiet'], {
      cwd: this.folder,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 1 << 28,
    });
  }

  /** The rows of `plunge plan`, by column name. */
  plan() {
    const [names, ...rows] = this.plunge('plan', this.name)
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
  }
}

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  // Without a GPU, software OpenGL would take most of the processor.
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium', args: ['--disable-gpu'] });
}

/** Waits until the picture of the present view has one of these qualities. */
export async function drawn(page, qualities = ['final']) {
  await page.waitForSelector(qualities.map((quality) => `#stage[data-quality="${quality}"]`).join());
}

/** Waits until a function holds in the page. Playwright's own way needs eval, which the page forbids. */
export async function until(page, condition, argument) {
  for (const start = Date.now(); !(await page.evaluate(condition, argument)); await sleep(30))
    if (Date.now() - start > PATIENCE) throw new Error(`never true, given ${argument}: ${condition}`);
}
