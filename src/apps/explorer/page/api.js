// Requests to the server. Addresses are relative, so they carry the token.

export const CONFLICT = 409,
  CANCELLED = 410,
  UNREACHABLE = 0;

export class RequestError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {unknown} error @param {number} status */
export const failedWith = (error, status) => error instanceof RequestError && error.status === status;

/** @param {string} path @param {string | Blob} body */
async function post(path, body) {
  const headers = { 'Content-Type': 'application/octet-stream' };
  const response = await fetch(path, { method: 'POST', headers, body, keepalive: path === 'rest' }).catch(() => {
    throw new RequestError(UNREACHABLE, 'The explorer does not answer. Is it still running?');
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({ error: response.statusText }));
  throw new RequestError(response.status, reply.error);
}

/**
 * @template {keyof Replies} Action
 * @param {Action} action @param {object} request
 * @returns {Promise<Replies[Action]>}
 */
export async function call(action, request = {}) {
  return (await post(action, JSON.stringify(request))).json();
}

/**
 * A request stops the one before it on the same viewport.
 * @param {string} viewport @param {object} request
 */
const onViewport = (viewport, request) => ({ viewport, ...request });

/**
 * @template {keyof Replies} Action
 * @param {Action} action @param {string} viewport @param {object} request
 */
export const callViewport = (action, viewport, request = {}) => call(action, onViewport(viewport, request));

/**
 * @param {string} viewport @param {ViewRequest} viewRequest @param {{width: number, height: number, samples: number}} size
 */
export async function fetchPicture(viewport, viewRequest, size) {
  const response = await post('picture', JSON.stringify(onViewport(viewport, { ...viewRequest, ...size })));
  const rgb = new Uint8Array(await response.arrayBuffer());
  const image = new ImageData(size.width, size.height),
    rgba = image.data;
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    rgba[to] = rgb[from];
    rgba[to + 1] = rgb[from + 1];
    rgba[to + 2] = rgb[from + 2];
    rgba[to + 3] = 255;
  }
  return image;
}

/** @param {File} file @returns {Promise<{text: string, warnings: string[]}>} */
export async function importFile(file) {
  if (file.size > 128 << 20) throw new Error(`${file.name} is over 128 MiB; use plunge import for it.`);
  return (await post(`import?name=${encodeURIComponent(file.name)}`, file)).json();
}
