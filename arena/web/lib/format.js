import { locale, t } from "./i18n.js";

const fixed = (digits, more) =>
  new Intl.NumberFormat(locale, {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    useGrouping: false,
    signDisplay: "negative",
    ...more,
  });
// The terminal writes the same digits (core/figures.py): noise past the twelfth goes, then a half goes up.
const formatter = (format) => (value) =>
  value == null ? "–" : format.format(Number(value.toPrecision(12))).replace("-", "−");

export const count = formatter(new Intl.NumberFormat(locale));
export const score = formatter(fixed(1));
export const rating = formatter(fixed(0));
export const signed = formatter(fixed(1, { signDisplay: "exceptZero" }));
export const percent = formatter(fixed(0, { style: "percent" }));
/** With no currency, since prices are entered with none. */
export const cost = formatter(
  new Intl.NumberFormat(locale, {
    maximumSignificantDigits: 3,
    maximumFractionDigits: 2,
    roundingPriority: "morePrecision",
  }),
);

/** A number by one of Python's formats, such as `,`, `.1f`, `+.1f` or `.0%`. */
export function formatted(value, form) {
  const [, digits, unit] = form.match(/\.(\d)([f%])/) ?? [];
  if (!digits) return form.includes(",") ? count(value) : String(value);
  const style = unit === "%" ? "percent" : "decimal";
  const signDisplay = form.includes("+") ? "exceptZero" : "negative";
  return formatter(fixed(Number(digits), { style, signDisplay }))(value);
}

export const range = (interval, format = score) => (interval ? interval.map(format).join("–") : "");
/** For ranges that may hold a minus sign. */
export const span = ([low, high], format) => t("{low} to {high}", { low: format(low), high: format(high) });

const UNITS = [
  ["day", 86400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
];
const unitFor = (seconds) => UNITS.find(([, size]) => seconds >= 1.5 * size) ?? UNITS.at(-1);

export function duration(seconds) {
  const [unit, size] = unitFor(seconds);
  const maximumFractionDigits = seconds < 1 ? 2 : seconds / size < 10 && unit !== "second" ? 1 : 0;
  return (seconds / size).toLocaleString(locale, { style: "unit", unit, maximumFractionDigits });
}

/** In milliseconds below a second, and with a decimal above. */
export const latency = (seconds) =>
  seconds < 0.9995 ? `${rating(1000 * seconds)} ms` : `${score(seconds)} s`;

export const moment = (time) =>
  new Date(time).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" });

export function ago(time) {
  const seconds = (Date.now() - new Date(time)) / 1000;
  if (seconds < 90) return t("just now");
  if (seconds > 14 * 86400) return new Date(time).toLocaleDateString(locale, { dateStyle: "medium" });
  const [unit, size] = unitFor(seconds);
  return new Intl.RelativeTimeFormat(locale).format(-Math.round(seconds / size), unit);
}

export const subjectName = (subject) => subject.replaceAll("_", " ") || t("No subject");
