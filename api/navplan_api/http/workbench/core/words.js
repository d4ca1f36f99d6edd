// Phrases and numbers in the user's language.

const spoken = navigator.language.startsWith("pt") ? "pt" : "en";
export const language = ["en", "pt"].find((code) => code === localStorage.getItem("navplan.language")) ?? spoken;
export const locale = language === "pt" ? "pt-BR" : "en-GB";

const phrases = new Map(Object.entries(await (await fetch(`workbench/phrases/${language}`)).json()));
const [POINT, GROUP] = language === "pt" ? ",." : ".,";

/** The first of these phrases that exists. */
export const phrase = (...keys) => keys.map((key) => phrases.get(key)).find(Boolean);

export function t(key, values = {}) {
  const text = phrase(`ui.${key}`, key);
  if (!text) console.error(`No phrase ${key}`);
  return (text ?? key).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function number(value, decimals = 0) {
  if (value == null) return "–";
  const format = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" };
  return value.toLocaleString(locale, format).replace("-", "−");
}

export const range = (ends, decimals) => [...new Set((ends ?? [null]).map((end) => number(end, decimals)))].join("–");

export const date = (time) => new Date(time).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" });

export function size(bytes) {
  return bytes < 1e6 ? `${number(Math.ceil(bytes / 1e3))} kB` : `${number(bytes / 1e6, 1)} MB`;
}

/** A value as it stands in a field: every digit, and no grouping. */
export const written = (value) => (typeof value === "number" ? String(value).replace(".", POINT) : String(value ?? ""));

/** Either decimal mark will do, unless it could be grouping thousands. NaN if it is no number. */
export function parseNumber(text) {
  const plain = text.trim().replace("−", "-");
  const grouped = new RegExp(`^[-+]?[1-9]\\d{0,2}\\${GROUP}\\d{3}$`).test(plain);
  const value =
    /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain) && !grouped ? Number(plain.replace(",", ".")) : NaN;
  return Number.isFinite(value) ? value : NaN;
}
