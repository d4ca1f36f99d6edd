// The control for each kind of value. Each takes a field: {schema, key, label, value, fallback, blank, required, set, focus}.

import { h, select } from "../core/dom.js";
import { listed } from "../core/study.js";
import { parseNumber, t, written } from "../core/words.js";
import { choiceLabel } from "./schema.js";

const PAUSE_MS = 900;
const BOUNDS = {
  minimum: (value, bound) => value >= bound,
  exclusiveMinimum: (value, bound) => value > bound,
  maximum: (value, bound) => value <= bound,
  exclusiveMaximum: (value, bound) => value < bound,
};

export const isNumeric = (schema) => schema.type === "number" || schema.type === "integer";

/** What is no number is kept as it was typed, but marked, so that the service cannot read it some other way. */
export function readNumber(text) {
  const value = parseNumber(text);
  return !text.trim() ? undefined : Number.isNaN(value) ? `${text.replace(/[ ?]+$/, "")} ?` : value;
}

/** The faults that the schema alone shows, in the user's language. */
export function complaint(value, schema, required) {
  if (value === undefined) return required ? t("required") : null;
  if (Array.isArray(value)) {
    return value
      .map((item, index) =>
        complaint(item === "" ? undefined : item, schema.prefixItems?.[index] ?? schema.items ?? {}, true),
      )
      .find(Boolean);
  }
  if (schema.prefixItems) return complaint(value, schema.prefixItems[0]);
  if (!isNumeric(schema)) return null;
  if (typeof value !== "number") return String(value).endsWith("?") ? t("not_a_number") : null;
  if (schema.type === "integer" && !Number.isInteger(value)) return t("not_whole");
  const broken = Object.keys(BOUNDS).find((key) => key in schema && !BOUNDS[key](value, schema[key]));
  return broken ? t(`bound_${broken}`, { bound: written(schema[broken]) }) : null;
}

export function textBox(value, onchange, attributes) {
  return h("input", {
    type: "text",
    value,
    autocomplete: "off",
    spellcheck: "false",
    onchange: (event) => onchange(event.target.value),
    ...attributes,
  });
}

export const numberBox = (value, set, attributes) =>
  textBox(written(value), (text) => set(readNumber(text)), { inputmode: "decimal", class: "number", ...attributes });

/** So that a figure that is typed and left standing is not seen beside the results of the one before. */
function takenAtAPause(input) {
  let timer = null;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(
      () => input.isConnected && input.dispatchEvent(new Event("change", { bubbles: true })),
      PAUSE_MS,
    );
  });
  input.addEventListener("change", () => clearTimeout(timer));
  return input;
}

export function choice(field, values, name = (value) => choiceLabel(value, field.key)) {
  const { value, fallback, required, set, focus } = field;
  const all = value === undefined || values.includes(value) ? values : [...values, value];
  const blank = fallback != null ? name(fallback) : required ? t("choose") : (field.blank ?? "–");
  const choices = [
    ...(required && value !== undefined ? [] : [[undefined, blank]]),
    ...all.map((item) => [item, name(item)]),
  ];
  const list = select(choices, value, set, { "data-focus": focus });
  list.options[0].classList.toggle("unset", choices[0][0] === undefined);
  return list;
}

export function ticks(field, values, name = (value) => choiceLabel(value, field.key)) {
  const chosen = listed(field.value);
  const all = [...new Set([...values, ...chosen])];
  const boxes = all.map((item) =>
    h("input", { type: "checkbox", checked: chosen.includes(item), "data-focus": `${field.focus} ${item}` }),
  );
  const onchange = () => {
    const ticked = all.filter((_, index) => boxes[index].checked);
    field.set(ticked.length ? ticked : undefined);
  };
  const entries = boxes.map((box, index) => h("label", {}, box, name(all[index])));
  return h(
    "div",
    { class: "ticks", role: "group", "aria-label": field.label, onchange },
    entries.length ? entries : "–",
    field.fallback?.length > 0 &&
      h("i", { class: "note" }, t("none_ticked", { names: listed(field.fallback).map(name).join(", ") })),
  );
}

/** A position, or a range. A range given by one value is that value. */
function tuple({ schema, label, value, fallback, blank, set, focus }) {
  const values = listed(value).slice();
  const isRange = "minimum" in schema.prefixItems[0] || "exclusiveMinimum" in schema.prefixItems[0];
  const hints = isRange ? [t("range_from"), t("range_to")] : [t("label.easting"), t("label.northing")];
  const change = (index, item) => {
    values[index] = item;
    const given = Array.from(schema.prefixItems, (_, place) => values[place] ?? "");
    const rest = given.slice(1).some((other) => other !== "");
    set(rest || (given[0] !== "" && !isRange) ? given : given[0] === "" ? undefined : given[0]);
  };
  const boxes = schema.prefixItems.map((_, index) =>
    numberBox(values[index], (item) => change(index, item), {
      "aria-label": `${label}, ${hints[index] ?? index + 1}`,
      placeholder: written(listed(fallback)[index]) || (isRange && !index ? blank : hints[index]),
      "data-focus": `${focus} ${index}`,
    }),
  );
  return h("div", { class: "tuple" }, boxes);
}

const cells = (line, schema) =>
  isNumeric(schema)
    ? line
        .split(/[\s;]+/)
        .filter(Boolean)
        .map(readNumber)
    : line
        .split(";")
        .map((cell) => cell.trim())
        .filter(Boolean);

/** Rows of numbers, such as a line's points. They can be pasted from a spreadsheet. */
function rows({ value, set, focus }) {
  const onchange = (event) => {
    const lines = event.target.value
      .split("\n")
      .map((line) => cells(line, { type: "number" }))
      .filter((line) => line.length);
    set(lines.length ? lines : undefined);
  };
  const text = listed(value)
    .map((row) => listed(row).map(written).join("  "))
    .join("\n");
  return h(
    "textarea",
    { rows: 3, onchange, placeholder: t("rows_hint"), spellcheck: "false", "data-focus": focus },
    text,
  );
}

export function control(field, item) {
  const { schema, value, fallback, set, focus } = field;
  const shared = { placeholder: listed(fallback).map(written).join("; ") || field.blank, "data-focus": focus };
  if (schema.enum) return choice(field, schema.enum);
  if (schema.type === "boolean") return choice(field, [true, false], (flag) => t(flag ? "word.yes" : "word.no"));
  if (isNumeric(schema)) return takenAtAPause(numberBox(value, set, shared));
  if (schema.prefixItems) return tuple(field);
  if (item?.enum) return ticks(field, item.enum);
  if (item?.type === "array") return rows(field);
  if (item) {
    const list = (text) => set(text.trim() ? cells(text, item) : undefined);
    return textBox(listed(value).map(written).join("; "), list, { ...shared, title: t("list_hint") });
  }
  const either = (text) => (schema.type === "string" || Number.isNaN(parseNumber(text)) ? text : parseNumber(text));
  return textBox(written(value), (text) => set(text.trim() ? either(text.trim()) : undefined), shared);
}
