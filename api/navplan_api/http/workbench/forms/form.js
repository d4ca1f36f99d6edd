// Forms made from a JSON schema, so that every key of a study or a calculator has a field.

import { ask } from "../core/dialogs.js";
import { button, h, iconButton } from "../core/dom.js";
import { listed } from "../core/study.js";
import { phrase, t } from "../core/words.js";
import { complaint, control } from "./controls.js";
import { labelOf, resolve, schemaOf, spelledOut, valueAt } from "./schema.js";

// A table with no more keys than this shows them all.
const FEW_KEYS = 6;
const NARROW_LETTERS = 15;
const WIDE = ["at", "to", "name", "note"];

const keyOf = (path) => JSON.stringify(path.map(String));
const explainers = new WeakMap();
const openers = new WeakMap();

/**
 * `data()` gives the values. `change(path, value, typed)` stores one. `special(field)` may give a control of its own,
 * `entry(path)` a new entry for a list, and `tools(path)` more buttons for one. `first` has, by a table's key, the keys
 * that it shows first.
 */
export class Form {
  constructor(root, { data, change, special, entry, tools, first }) {
    Object.assign(this, { root, data, change, special, entry, tools, first, open: new Map() });
  }

  value(path) {
    return valueAt(this.data(), this.root, path);
  }

  /** It will be open when it is next drawn. */
  reveal(path) {
    this.open.set(keyOf(path), true);
  }

  /** A table's fields. `first`, the required ones and those that have a value stand in sight, and the rest fold away. */
  table(path, { first = [], omit = [], inherited } = {}) {
    const schema = schemaOf(this.root, path);
    const given = spelledOut(this.value(path), schema) ?? {};
    const keys = Object.keys(schema.properties).filter((key) => !omit.includes(key));
    const wanted = [...first, ...((!inherited && schema.required) || []), ...keys.filter((key) => key in given)];
    const isFew = keys.length <= FEW_KEYS || !(first.length || schema.required);
    const shown = isFew ? keys : [...new Set(wanted)].filter((key) => keys.includes(key));
    const rest = keys.filter((key) => !shown.includes(key));
    const fields = (some) => some.map((key) => this.field([...path, key], inherited));
    return h(
      "div",
      { class: "fields", "data-path": keyOf(path) },
      fields(shown),
      rest.length > 0 && this.fold(`${keyOf(path)} more`, t("more_settings"), () => fields(rest), { class: "more" }),
    );
  }

  /** `inherited` holds the values that apply where the table gives none. */
  field(path, inherited) {
    const [key, table] = [path.at(-1), schemaOf(this.root, path.slice(0, -1))];
    const schema = schemaOf(this.root, path);
    const item = schema.items && resolve(schema.items, this.root);
    const [label, unit] = labelOf(key, table.model ?? table.title);
    const group = (content) =>
      this.fold(keyOf(path), label, content, { "data-path": keyOf(path), class: this.value(path) ? "given" : "" });
    if (schema.properties)
      return group(() =>
        this.table(path, { first: this.first?.[key], inherited: inherited && (inherited[key] ?? {}) }),
      );
    if (item?.properties) return group(() => this.list(path));
    if (schema.type === "object") return group(() => this.named(path));

    const fallback = inherited?.[key] ?? schema.default;
    const required = Boolean(table.required?.includes(key)) && fallback == null;
    const set = (value) => {
      this.change(path, value, true);
      say(row, explain());
      if (key === "name" && value) row.closest(".card")?.querySelector("summary").replaceChildren(value);
    };
    const blank = phrase(`choice.blank.${table.model}.${key}`, `choice.blank.${key}`);
    const field = {
      schema,
      key,
      path,
      label,
      fallback,
      blank,
      required,
      set,
      value: this.value(path) ?? undefined,
      focus: keyOf(path),
    };
    const input = this.special?.(field) ?? control(field, item);
    const single = input.matches("input, select, textarea");
    const wide =
      input.matches("textarea, .ticks, .wide") ||
      WIDE.includes(key) ||
      [...(input.options ?? [])].some(({ text }) => text.length > NARROW_LETTERS);
    const row = h(
      "div",
      { class: "field", "data-path": keyOf(path) },
      h(
        single ? "label" : "div",
        { class: wide ? "line wide" : "line" },
        h("span", { class: "label", title: key }, label, unit && [" ", h("span", { class: "unit" }, unit)]),
        input,
      ),
    );
    const explain = () => complaint(this.value(path) ?? undefined, schema, required);
    explainers.set(row, explain);
    return row;
  }

  /** A list of tables, each on a card. */
  list(path, body = null, add = t("add")) {
    const placing = (own) => (this.value([...own, "path"]) ? [] : ["name", "kind", "at", "points"]);
    body ??= (own) => this.table(own, { first: [...placing(own), ...(this.first?.[path.at(-1)] ?? [])] });
    const entries = listed(this.value(path));
    const cards = entries.map((entry, index) =>
      this.card([...path, index], entry.name ?? entry.path ?? index + 1, body, entries.length < 3),
    );
    const append = () => {
      this.reveal([...path, entries.length]);
      this.change([...path, entries.length], this.entry?.(path) ?? {}, false);
    };
    return [cards, add && button(add, append, { symbol: "add", "data-focus": `${keyOf(path)} add` })];
  }

  /** Tables or values under names of the user's choosing. */
  named(path) {
    const schema = schemaOf(this.root, path);
    if (schema.propertyNames?.enum) return schema.propertyNames.enum.map((key) => this.field([...path, key]));
    const inner = resolve(schema.additionalProperties, this.root);
    const entries = Object.keys(this.value(path) ?? {}).map((name) =>
      inner.properties ? this.card([...path, name], name, (own) => this.table(own), true) : this.field([...path, name]),
    );
    const append = async () => {
      const name = await ask(t("add"), t("field.name"));
      if (name && this.value([...path, name]) === undefined)
        this.change([...path, name], inner.properties ? {} : "", false);
    };
    return [entries, button(t("add"), append, { symbol: "add", "data-focus": `${keyOf(path)} add` })];
  }

  card(path, title, body, open) {
    const remove = iconButton("remove", t("remove_named", { name: title }), () => this.change(path, undefined, false));
    return h(
      "div",
      { class: "card" },
      this.fold(keyOf(path), String(title), () => body(path), { "data-path": keyOf(path) }, open),
      h("div", { class: "tools" }, this.tools?.(path), remove),
    );
  }

  /** Its content is built when it is first opened. */
  fold(key, title, content, attributes, open = false) {
    const node = h("details", attributes, h("summary", { "data-focus": `${key} fold` }, title));
    const show = () => {
      node.open = true;
      if (node.children.length === 1) node.append(h("div", { class: "inside" }, content()));
    };
    node.addEventListener("toggle", () => {
      this.open.set(key, node.open);
      if (node.open) show();
    });
    openers.set(node, show);
    if (this.open.get(key) ?? open) show();
    return node;
  }
}

function say(node, text) {
  node.querySelector(":scope > .mistake")?.remove();
  const inputs = node.matches(".field, tr") ? node.querySelectorAll("input, select, textarea") : [];
  for (const input of inputs) input.ariaInvalid = text ? "true" : null;
  if (!text) return;
  const message = h("p", { class: "mistake", role: "alert" }, text);
  if (node.matches(".field")) node.append(message);
  else node.insertBefore(message, node.querySelector(":scope > :not(summary, h3)"));
}

/** Puts a problem beside the field that caused it, or as near as the form comes. Gives that field, if any. */
export function showProblem(container, problem) {
  for (const message of container.querySelectorAll(".mistake"))
    say(message.parentNode, explainers.get(message.parentNode)?.());
  let nearest = null;
  for (let length = 1; length <= (problem?.path.length ?? 0); length++) {
    const selector = `[data-path="${CSS.escape(keyOf(problem.path.slice(0, length)))}"]`;
    if (!container.querySelector(selector) && nearest) openers.get(nearest.querySelector(":scope > .more"))?.();
    openers.get(container.querySelector(selector))?.();
    nearest = [...container.querySelectorAll(selector)].at(-1) ?? nearest;
  }
  if (!nearest) return null;
  for (let node = nearest; node !== container; node = node.parentNode) openers.get(node)?.();
  say(nearest, explainers.get(nearest)?.() ?? problem.brief);
  return nearest;
}

/** A problem in words that stand apart from the form: the field's label, and what is wrong there. */
export function describeProblem({ path = [], brief, message }, root, data) {
  const key = path.at(-1);
  const table = schemaOf(root, path.slice(0, -1));
  if (!table.properties?.[key]) return brief ?? message;
  const own = complaint(valueAt(data, root, path) ?? undefined, schemaOf(root, path), table.required?.includes(key));
  const labels = [...(path.length > 1 ? [labelOf(path[0])] : []), labelOf(key, table.model)];
  return `${labels.map(([label]) => label).join(" › ")}: ${own ?? brief}`;
}

export const pathAttribute = (path) => ({ "data-path": keyOf(path) });
