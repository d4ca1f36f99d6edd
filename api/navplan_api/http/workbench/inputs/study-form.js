// The form of the study: where its fields offer the study's own names and files, and how new entries start.

import { h, iconButton } from "../core/dom.js";
import { edit, emit, state } from "../core/state.js";
import { freeName, listed, namesIn, renameReferences, vesselNames } from "../core/study.js";
import { t } from "../core/words.js";
import { choice, ticks } from "../forms/controls.js";
import { Form } from "../forms/form.js";
import { labelOf, schemaOf, valueAt, withValue } from "../forms/schema.js";

const REFERENCES = { vessels: ["vessel", "vessels"], control_points: ["control_points"], routes: ["route"] };
const asItIs = (name) => name;

/** What names an entry follows it when it is renamed, and lets go of it when it is removed. */
function change(path, value, typed) {
  edit((draft) => {
    const [table, entry, key] = path;
    const old = table === "vessels" ? entry : valueAt(draft, state.schema, [table, entry, "name"]);
    const renamed = key === "name" && path.length === 3 && value;
    const removed = path.length === 2 && value === undefined;
    if (table in REFERENCES && old && (renamed || removed)) renameReferences(draft, REFERENCES[table], old, value);
    return withValue(draft, state.schema, path, value);
  }, { typed });
}

function special(field) {
  const { key, schema } = field;
  const names = { vessel: vesselNames(state.draft), route: namesIn(state.draft.routes), path: state.files.map((file) => file.name) };
  if (Object.hasOwn(names, key) && schema.type === "string") {
    const list = choice(field, names[key], asItIs);
    list.classList.toggle("wide", key === "path");
    return list;
  }
  if (key === "vessels") return ticks(field, names.vessel, asItIs);
  if (key === "control_points") return ticks(field, namesIn(state.draft.control_points), asItIs);
  return null;
}

const hasPosition = (path) => "at" in (schemaOf(state.schema, path).properties ?? {});

/** A new point starts in the middle of the chart, from where it can be dragged. */
function entry(path) {
  const keys = schemaOf(state.schema, [...path, 0]).properties;
  const stem = path[0] === "control_points" ? "P" : `${labelOf(`${path.at(-1)}_one`)[0]} `;
  const taken = namesIn(valueAt(state.draft, state.schema, path));
  const [vessel] = vesselNames(state.draft);
  const placed = path.length === 1 && "at" in keys;
  return {
    ...(placed && { name: freeName(stem, taken) }),
    ...(placed && state.centre && { at: state.centre }),
    ...(placed && vessel && "vessel" in keys && { vessel }),
    ...(placed && vessel && "vessels" in keys && { vessels: listed(vessel) }),
  };
}

function tools(path) {
  const placeable = hasPosition(path) && !valueAt(state.draft, state.schema, [...path, "path"]);
  const place = (point) => edit((draft) => withValue(withValue(draft, state.schema, [...path, "crs"], undefined), state.schema, [...path, "at"], point));
  return placeable && iconButton("place", t("place_on_chart"), () => emit("ask-point", place));
}

export const studyForm = () => new Form(state.schema, { data: () => state.draft, change, special, entry, tools });

export const section = (title, ...content) => h("section", {}, h("h3", {}, title), content);
