// Arithmetic on a view's stretch. fractal/skew.h has the server's side.

/** As the server's kLargestStretch. */
export const LARGEST_STRETCH = 1e7;

/** @param {Spot} spot @param {number} degrees */
export function turned({ x, y }, degrees, factor = 1) {
  const angle = ((degrees % 360) * Math.PI) / 180,
    cos = Math.cos(angle) * factor,
    sin = Math.sin(angle) * factor;
  return { x: x * cos - y * sin, y: x * sin + y * cos };
}

/** The stretch along the long axis. @param {View} view */
export const longest = ({ stretch = 1 }) => Math.max(stretch, 1 / stretch);

/** From an offset in the picture to one in the plane, times `factor`. @param {View} view @param {Spot} spot */
export function toPlane({ rotation, stretch = 1, stretch_angle = 0 }, spot, factor = 1) {
  const { x, y } = turned(spot, -stretch_angle);
  return turned({ x: x * stretch, y: y / stretch }, rotation + stretch_angle, factor);
}

/** The way back. @param {View} view @param {Spot} offset */
export function toPicture({ rotation, stretch = 1, stretch_angle = 0 }, offset, factor = 1) {
  const { x, y } = turned(offset, -(rotation + stretch_angle));
  return turned({ x: x / stretch, y: y * stretch }, stretch_angle, factor);
}

/** A view with no stretch names none. @param {View} view @returns {View} */
export function stretched({ re, im, radius, rotation }, stretch = 1, angle = 0) {
  return stretch === 1 ? { re, im, radius, rotation } : { re, im, radius, rotation, stretch, stretch_angle: angle };
}

/** Turns the picture as a whole, so the stretch keeps its direction in the plane. @param {View} view @param {number} rotation */
export function rotated(view, rotation) {
  return stretched({ ...view, rotation }, view.stretch, ((view.stretch_angle ?? 0) + (view.rotation - rotation)) % 180);
}
