// Each guard of the server, tried on an explorer that is started here.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { Explorer } from './harness.js';

const SCENE = 'video: {size: 32x18, fps: 2}\nkeyframes: [{radius: 1, dwell: 50}, {time: 1, radius: 0.5}]\n';
const MOMENT = {
  view: { re: '0', im: '0', radius: '1', rotation: 0 },
  power: 2,
  julia: null,
  dwell: 50,
  cycle: 9,
  offset: 0,
};
const PICTURE = { viewport: 'view', text: SCENE, moment: MOMENT, tuning: null, width: 8, height: 4, samples: 1 };

function guard(name, body, text = SCENE) {
  test(name, async () => {
    const explorer = await Explorer.start(text);
    /** A POST if there is a body. The path is sent as it is. */
    const send = (path, body, headers = {}) =>
      new Promise((resolve, reject) => {
        const { hostname, port, pathname } = explorer.url;
        const options = { hostname, port, headers, agent: false, method: body === undefined ? 'GET' : 'POST' };
        request({ ...options, path: path.startsWith('/') ? path : pathname + path }, async (response) => {
          const bytes = Buffer.concat(await response.toArray());
          const json = response.headers['content-type']?.includes('json') ? JSON.parse(bytes) : {};
          resolve({ ...json, status: response.statusCode, headers: response.headers, bytes });
        })
          .on('error', reject)
          .end(typeof body === 'object' ? JSON.stringify(body) : body);
      });
    try {
      await body(explorer, send);
    } finally {
      await explorer.close();
    }
  });
}

guard('listens on loopback alone', async ({ url }) => {
  const port = Number(url.port).toString(16).toUpperCase().padStart(4, '0');
  const listening = readFileSync('/proc/net/tcp', 'utf8').matchAll(new RegExp(`(\\w+):${port} 0+:0000 0A`, 'g'));
  assert.deepEqual(
    [...listening].map((match) => match[1]),
    ['0100007F'],
  );
});

guard('needs the token, which differs from run to run', async (explorer, send) => {
  const { pathname, port } = explorer.url,
    token = pathname.slice(1, -1);
  assert.match(token, /^[0-9a-f]{32}$/);
  assert.equal((await send('')).status, 200);
  for (const root of ['/', `/${token.slice(0, -1)}/`, `/${token}0/`, `/${'0'.repeat(32)}/`]) {
    for (const reply of [await send(root), await send(`${root}main.js`), await send(`${root}open`, {})]) {
      assert.equal(reply.status, 403);
      assert.ok(!reply.bytes.includes(token) && !reply.bytes.includes('keyframes'));
    }
  }
  await explorer.stop();
  await explorer.launch(port);
  assert.equal((await send(pathname)).status, 403);
});

guard('does not share its port', async (explorer) => {
  assert.throws(() => explorer.plunge('explore', '--no-open', '--port', explorer.url.port), /cannot listen on port/);
});

guard('refuses other hosts and origins', async (explorer, send) => {
  const { port, origin } = explorer.url,
    { stamp } = await send('open', {});
  const hosts = ['example.test', `example.test:${port}`, `localhost.example.test:${port}`, '127.0.0.1:1'];
  const origins = ['null', 'http://example.test', 'http://127.0.0.1:1', `${origin}.example.test`];
  for (const headers of [...hosts.map((Host) => ({ Host })), ...origins.map((Origin) => ({ Origin }))]) {
    assert.equal((await send('', undefined, headers)).status, 403);
    assert.equal((await send('save', { text: 'lost', stamp }, headers)).status, 403);
  }
  assert.equal(explorer.read(), SCENE);
  assert.equal((await send('open', {}, { Origin: origin })).status, 200);
  assert.equal((await send('open', {}, { Host: `localhost:${port}` })).status, 200);
  assert.match((await send('')).headers['content-security-policy'], /default-src 'self'.*frame-ancestors 'none'/);
});

guard('reads nothing outside the folder', async (explorer, send) => {
  const palette = '0 0 0\n255 255 255\n',
    outer = join(explorer.outside, 'outer.map');
  writeFileSync(outer, palette);
  explorer.write(palette, 'inner.map');
  symlinkSync(outer, explorer.path('link.map'));
  assert.equal((await send('outline', { text: `${SCENE}palette: inner.map` })).status, 200);
  for (const key of ['palette', 'music'])
    for (const name of ['../outer.map', outer, 'link.map'])
      for (const action of ['outline', 'picture', 'render', 'rhythm', 'snap']) {
        const reply = await send(action, { ...PICTURE, draft: true, text: `${SCENE}${key}: ${name}` });
        assert.match(reply.error, /only name files in the scene's folder/);
      }
  for (const list of [
    '#EXTM3U\n#EXT-X-TARGETDURATION:6\n#EXTINF:6,\n../a.mp3\n',
    'ffconcat version 1.0\nfile link.map\n',
  ]) {
    explorer.write(list, 'list.m3u8');
    assert.match((await send('rhythm', { text: `${SCENE}music: list.m3u8` })).error, /is a playlist/);
  }
  for (const path of ['../outer.map', '%2e%2e/outer.map', 'inner.map', 'scene.yaml', 'product'])
    assert.equal((await send(path)).status, 404);
});

guard('reads no image outside the folder', async (explorer, send) => {
  const outer = join(explorer.outside, 'outer.png');
  explorer.write(SCENE, 'source.yaml');
  for (const name of ['inner.png', outer]) explorer.plunge('still', 'source.yaml', '--size', '8x8', '-o', name);
  symlinkSync(outer, explorer.path('link.png'));
  for (const form of [
    (name) => `${SCENE}palette: ${name}`,
    (name) => `${SCENE}layers: [{image: ${name}}]`,
    (name) => `${SCENE}layers: [{palette: ${name}}]`,
    (name) => `keyframes: [{time: 0, dwell: 9, palette_size: 9}, {time: 1, palette: ${name}}]`,
  ]) {
    assert.equal((await send('picture', { ...PICTURE, text: form('inner.png') })).status, 200);
    for (const name of ['../outer.png', outer, 'link.png'])
      for (const action of ['outline', 'picture', 'still']) {
        const reply = await send(action, { ...PICTURE, time: 0, text: form(name) });
        assert.match(reply.error, /only name files in the scene's folder/);
      }
  }
  const dropped = await send('import?name=a.ini', `[location]\nzoom = 1\n[palette]\nimage = ${outer}\n`);
  assert.match(dropped.warnings.join(), /outer.png' is left out/);
});

guard('writes through no link', async (explorer, send) => {
  const outer = join(explorer.outside, 'outer');
  writeFileSync(outer, 'untouched');
  symlinkSync(outer, explorer.path('scene.mp4'));
  assert.match((await send('render', { text: SCENE, draft: false })).error, /is a link/);
  mkdirSync(explorer.path('scene.draft.mp4.work'));
  symlinkSync(explorer.outside, explorer.path('scene.draft.mp4.work/segments'));
  assert.match((await send('render', { text: SCENE, draft: true })).error, /is a link/);
  const { stamp } = await send('open', {});
  rmSync(explorer.path());
  symlinkSync(outer, explorer.path());
  assert.match((await send('save', { text: 'lost', stamp })).error, /not a plain file/);
  assert.match((await send('open', {})).error, /not a plain file/);
  assert.equal(readFileSync(outer, 'utf8'), 'untouched');
  assert.deepEqual(readdirSync(explorer.outside).sort(), ['outer', 'scenes']);
});

guard('caps requests and pictures, and survives nonsense', async (explorer, send) => {
  assert.equal((await send('status', '', { 'Content-Length': (128 << 20) + 1 })).status, 413);
  assert.equal((await send('status', {}, { 'Transfer-Encoding': 'chunked' })).status, 411);
  assert.equal((await send('status', {}, { 'Content-Encoding': 'gzip' })).status, 411);
  assert.equal((await send('a'.repeat(1000))).status, 414);
  const views = [{ radius: '0' }, { radius: '-1' }, { radius: '1e-99999999' }, { re: 'x' }, { im: '1e9' }];
  const moments = [
    { dwell: 0 },
    { power: 1 },
    { cycle: 0 },
    ...views.map((view) => ({ view: { ...MOMENT.view, ...view } })),
  ];
  const changes = [
    ...[{ width: 0 }, { width: 4097 }, { width: 4000, height: 4000 }, { samples: 100 }, { viewport: 'x' }],
    ...moments.map((moment) => ({ moment: { ...MOMENT, ...moment } })),
  ];
  for (const change of changes) assert.equal((await send('picture', { ...PICTURE, ...change })).status, 422);
  const poster = { ...PICTURE, text: SCENE.replace('32x18', '99999x99999'), time: 0 };
  assert.match((await send('still', poster)).error, /plunge still/);
  for (const body of ['', '{', '[]', '['.repeat(1e5) + ']'.repeat(1e5), '{"text": 1}'])
    assert.equal((await send('outline', body)).status, 400);
  assert.equal((await send('picture', PICTURE)).bytes.length, 8 * 4 * 3);
});

guard('hands out the limits that it enforces, and takes the tuning of 1.1.0', async (explorer, send) => {
  const { most } = (await send('open', {})).parameters.find(({ name }) => name === 'palette_offset');
  const draw = (change) => send('picture', { ...PICTURE, ...change });
  assert.equal((await draw({ moment: { ...MOMENT, offset: most } })).status, 200);
  assert.equal((await draw({ moment: { ...MOMENT, offset: 2 * most } })).status, 422);
  const tuned = (key) =>
    draw({ moment: { ...MOMENT, cycle: null }, tuning: { dwell: 50, cycle: 9, shift: 0, [key]: [[2, 9]] } });
  const [now, before] = [await tuned('goals'), await tuned('wishes')];
  assert.equal(now.status, 200);
  assert.deepEqual(before.bytes, now.bytes);
});

guard('grades a picture as the keyframes do at its time', async (explorer, send) => {
  const text = 'keyframes: [{time: 0, grade: {exposure: -16}}, {time: 1, grade: {exposure: 0}}]';
  const brightest = async (time) => {
    const { look } = (await send('moment', { text, time })).moment;
    return Math.max(...(await send('picture', { ...PICTURE, text, moment: { ...MOMENT, look } })).bytes);
  };
  assert.equal(await brightest(0), 0);
  assert.ok((await brightest(1)) > 100);
});

guard('stops the work for a view that was left', async (explorer, send) => {
  // Points beside the cusp take some 1e12 steps to leave.
  const view = { re: '0.25000000000000000000001', im: '0', radius: '1e-25', rotation: 0 };
  let left;
  const endless = send('picture', { ...PICTURE, moment: { ...MOMENT, view, dwell: 1e13 } }).then(
    (reply) => (left = reply),
  );
  while (!left) await send('picture', PICTURE);
  assert.equal((await endless).status, 410);
});

const WINDOWS = `\ufeff${SCENE.replaceAll('\n', '\r\n')}`;
guard(
  'saves only over the version that was seen, in its own encoding',
  async (explorer, send) => {
    const { text, stamp } = await send('open', {});
    assert.equal(text, SCENE);
    assert.equal((await send('save', { text: `${text}# é\n`, stamp })).status, 200);
    assert.equal((await send('save', { text: 'lost', stamp })).status, 409);
    assert.equal(explorer.read(), `${WINDOWS}# é\r\n`);
    assert.deepEqual(readdirSync(explorer.folder), ['scene.yaml']);
  },
  WINDOWS,
);
