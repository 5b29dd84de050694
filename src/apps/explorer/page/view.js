// Arithmetic on views at any depth. Centres are BigInt multiples of a power of ten, so nothing is lost to doubles.
import { longest, rotated, toPicture, toPlane, turned } from './skew.js';

/** A moved centre is kept to this many digits past the radius, and the radius to this many in all. */
const DIGITS = 7;

/** @type {Spot} */
export const MIDDLE = { x: 0, y: 0 };

/** @param {string} text */
export const isDecimal = (text) => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?(\d{1,7}|10000000))?$/i.test(text);

/** The number is digits × 10^place. @param {string} text */
function split(text) {
  const [body, exponent = '0'] = text.toLowerCase().split('e');
  const [whole, fraction = ''] = body.split('.');
  return { digits: BigInt(whole + fraction), place: Number(exponent) - fraction.length };
}

/** The nearest whole number of 10^place. @param {string} text @param {number} place */
function inUnits(text, place) {
  const number = split(text);
  if (number.place >= place) return number.digits * 10n ** BigInt(number.place - place);
  const unit = 10n ** BigInt(place - number.place);
  return (number.digits + (number.digits < 0n ? -unit : unit) / 2n) / unit;
}

/** Spelt as the server spells it, so that equal numbers are equal text. @param {bigint} units @param {number} place */
function decimalText(units, place) {
  if (units === 0n) return '0';
  const sign = units < 0n ? '-' : '',
    all = String(units < 0n ? -units : units);
  let length = all.length;
  while (all[length - 1] === '0') --length;
  const digits = all.slice(0, length),
    whole = all.length + place;
  if (whole < -4) return `${sign}${digits[0]}${length > 1 ? '.' : ''}${digits.slice(1)}e${whole - 1}`;
  if (whole <= 0) return `${sign}0.${'0'.repeat(-whole)}${digits}`;
  if (whole >= length) return sign + digits.padEnd(whole, '0');
  return `${sign}${digits.slice(0, whole)}.${digits.slice(whole)}`;
}

/** The radius is mantissa × 10^exponent, with the mantissa from 1 to 10. @param {View} view */
function scaleOf(view) {
  const { digits, place } = split(view.radius),
    text = String(digits);
  return { mantissa: Number(`${text[0]}.${text.slice(1)}`), exponent: place + text.length - 1 };
}

/** The radius's logarithm to base ten. @param {View} view */
export function logRadius(view) {
  const { mantissa, exponent } = scaleOf(view);
  return Math.log10(mantissa) + exponent;
}

/** @param {View} view */
export function shortRadius(view) {
  const { mantissa, exponent } = scaleOf(view);
  return decimalText(BigInt(Math.round(mantissa * 100)), exponent - 2);
}

/** The digits that the short axis of a stretched view needs beyond the radius's. @param {View} view */
const stretchDigits = (view) => Math.ceil(Math.log10(longest(view)));

/**
 * The view in which what was at `from` is at `to`, with the radius multiplied by `factor` and `turn` degrees added.
 * @param {View} view @param {Spot} from @param {Spot} to
 * @returns {View}
 */
export function moved(view, from, to, factor = 1, turn = 0) {
  const { mantissa, exponent } = scaleOf(view);
  const next = turn === 0 ? { ...view } : rotated(view, Math.round((view.rotation + turn) * 100) / 100);
  const radiusPlace = exponent + Math.floor(Math.log10(mantissa * factor)) - DIGITS + 1,
    place = radiusPlace - stretchDigits(view);
  const radius = mantissa * 10 ** (exponent - radiusPlace);
  if (factor !== 1) next.radius = decimalText(BigInt(Math.round(radius * factor)), radiusPlace);
  const after = turned(to, next.rotation - view.rotation, factor);
  const step = toPlane(view, { x: from.x - after.x, y: from.y - after.y }, radius * 10 ** (radiusPlace - place));
  // A zoom into the middle keeps every digit of the centre.
  if (step.x === 0 && step.y === 0) return next;
  next.re = decimalText(inUnits(view.re, place) + BigInt(Math.round(step.x)), place);
  next.im = decimalText(inUnits(view.im, place) + BigInt(Math.round(step.y)), place);
  return next;
}

/**
 * Where `other` lies in `view`: its middle, its radius in radii, and its turn.
 * @param {View} view @param {View} other
 */
export function locate(view, other) {
  const { mantissa, exponent } = scaleOf(view),
    place = exponent - DIGITS - stretchDigits(view);
  const x = Number(inUnits(other.re, place) - inUnits(view.re, place));
  const y = Number(inUnits(other.im, place) - inUnits(view.im, place));
  return {
    ...toPicture(view, { x, y }, 10 ** (place - exponent) / mantissa),
    scale: 10 ** (logRadius(other) - logRadius(view)),
    turn: other.rotation - view.rotation,
  };
}

/** @param {View} a @param {View} b */
export const sameView = (a, b) =>
  a.re === b.re &&
  a.im === b.im &&
  a.radius === b.radius &&
  a.rotation === b.rotation &&
  a.stretch === b.stretch &&
  a.stretch_angle === b.stretch_angle;
