// Reading a JSON schema, and the values that it describes.

import { capital, phrase } from "../core/words.js";

/** With its reference followed, and without the choice of being null. */
export function resolve(node, root) {
  const { $ref, anyOf, ...own } = node ?? {};
  if ($ref) {
    const target = root.$defs[$ref.split("/").at(-1)];
    return { ...resolve(target, root), ...own, model: target.title };
  }
  const choices = anyOf?.filter((choice) => choice.type !== "null") ?? [];
  if (choices.length === 1) return { ...resolve(choices[0], root), ...own };
  const resolved = choices.map((choice) => resolve(choice, root));
  return resolved.find((choice) => choice.properties) ?? { ...own, ...("const" in own && { enum: [own.const] }) };
}

export const isTable = (value) => value != null && typeof value === "object" && !Array.isArray(value);

/** A study may give a table by its main value alone: a ship by its catalogue name, or a file by its path. */
export function spelledOut(value, schema) {
  if (!schema.properties || value == null || isTable(value)) return value;
  const keys = Array.isArray(value) ? ["points"] : ["catalogue", "path"];
  const key = keys.find((name) => name in schema.properties);
  return key ? { [key]: value } : {};
}

function schemaAt(schema, step, root) {
  return resolve(
    schema.properties?.[step] ?? schema.prefixItems?.[step] ?? schema.items ?? schema.additionalProperties,
    root,
  );
}

export const schemaOf = (root, path) =>
  path.reduce((schema, step) => schemaAt(schema, step, root), resolve(root, root));

const opened = (value, schema) =>
  schema.type === "array" && value != null && !Array.isArray(value) ? [value] : spelledOut(value, schema);

export function valueAt(data, root, path) {
  let schema = resolve(root, root);
  for (const step of path) {
    data = opened(data, schema);
    data = data != null && Object.hasOwn(data, step) ? data[step] : undefined;
    schema = schemaAt(schema, step, root);
  }
  return data;
}

/** With `value` at the path, or with undefined, without it. A table that this leaves empty goes too, unless it is an entry. */
export function withValue(data, root, [step, ...rest], value, schema = resolve(root, root)) {
  const holder = opened(data, schema) ?? (schema.type === "array" ? [] : {});
  const inner = rest.length ? withValue(holder[step], root, rest, value, schemaAt(schema, step, root)) : value;
  const emptied =
    rest.length && !Object.keys(inner).length && (schema.properties || (/^\d+$/.test(step) && !Array.isArray(holder)));
  if (inner !== undefined && !emptied) holder[step] = inner;
  else if (Array.isArray(holder)) holder.splice(step, 1);
  else delete holder[step];
  return holder;
}

/** A key's label and its unit, which its phrase has in brackets. */
export function labelOf(key, model) {
  const text = phrase(`field.${model}.${key}`, `field.${key}`, `word.${key}`) ?? key.replaceAll("_", " ");
  const [, label, unit] = /^(.*?)(?: \(([^()]*)\))?$/.exec(text);
  return [capital(label), unit];
}

export const choiceLabel = (value, key) =>
  phrase(`choice.${key}.${value}`, `choice.${value}`, `word.${value}`) ?? String(value).replaceAll("_", " ");
