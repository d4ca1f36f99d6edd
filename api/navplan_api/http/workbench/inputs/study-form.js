// The form of the study: where its fields offer the study's own names and files, and how new entries start.

import { filePicker, h, iconButton } from "../core/dom.js";
import { edit, emit, state } from "../core/state.js";
import { freeName, listed, namesIn, renameReferences, vesselNames } from "../core/study.js";
import { t } from "../core/words.js";
import { choice, ticks } from "../forms/controls.js";
import { Form } from "../forms/form.js";
import { labelOf, schemaOf, valueAt, withValue } from "../forms/schema.js";
import { mainFiles, storeFiles } from "./files.js";

const REFERENCES = { vessels: ["vessel", "vessels"], control_points: ["control_points"], routes: ["route"] };
const FIRST = {
  basins: ["vessel", "tugs"],
  anchorages: ["vessel"],
  marks: ["rules", "spacing", "add", "existing"],
  berths: ["vessels", "heading_deg", "side", "structure", "navigation", "tugs", "depth"],
  tide: ["path", "mean_level", "phase_zone", "time_zone"],
  operations: ["start", "days", "target_pct", "wind_kn", "cross_current_kn", "hs"],
  alignment: ["soft_cost_m3", "rock_cost_m3", "sailing_cost_km", "no_go", "rock", "through"],
  fenders: ["types", "path"],
  mooring: ["wind_kn", "current_kn", "loads_by"],
  wave_response: ["method"],
  land: ["path"],
};
const POINTS_NEEDED = { at: 1, to: 1, line: 2, points: 3 };
const asItIs = (name) => name;

/** What names an entry follows it when it is renamed, and lets go of it when it is removed. */
function change(path, value, typed) {
  edit(
    (draft) => {
      const [table, entry, key] = path;
      const old = table === "vessels" ? entry : valueAt(draft, state.schema, [table, entry, "name"]);
      const renamed = key === "name" && path.length === 3 && value;
      const removed = path.length === 2 && value === undefined;
      // While two share a name, what names one cannot be told from what names the other.
      const shared = namesIn(draft[table]).filter((name) => name === old || name === value).length > 1;
      if (table in REFERENCES && old && (renamed || removed) && !shared)
        renameReferences(draft, REFERENCES[table], old, value);
      return withValue(draft, state.schema, path, value);
    },
    { typed },
  );
}

function fileChoice(field) {
  const list = choice(field, mainFiles(state.files.map((file) => file.name)), asItIs);
  list.ariaLabel = field.label;
  const upload = async (files) => {
    const [name] = mainFiles(await storeFiles(files));
    if (name) change(field.path, name, false);
  };
  return h(
    "div",
    { class: "chooser wide" },
    list,
    filePicker("", upload, { class: "bare", title: t("add_files"), "aria-label": t("add_files") }),
  );
}

function special(field) {
  const { key, schema } = field;
  const names = { vessel: vesselNames(state.draft), route: namesIn(state.draft.routes) };
  if (key === "path") return fileChoice(field);
  if (Object.hasOwn(names, key) && schema.type === "string") return choice(field, names[key], asItIs);
  if (key === "note")
    return h(
      "textarea",
      { rows: 3, "data-focus": field.focus, onchange: (event) => field.set(event.target.value || undefined) },
      field.value,
    );
  if (key === "vessels") return ticks(field, names.vessel, asItIs);
  if (key === "control_points") return ticks(field, namesIn(state.draft.control_points), asItIs);
  return null;
}

/** A new point starts in the middle of the chart, from where it can be dragged. */
function entry(path) {
  const keys = schemaOf(state.schema, [...path, 0]).properties;
  const stem = path[0] === "control_points" ? "P" : `${labelOf(`${path.at(-1)}_one`)[0]} `;
  const taken = namesIn(valueAt(state.draft, state.schema, path));
  const [vessel] = vesselNames(state.draft);
  const placed = path.length === 1 && "at" in keys;
  return {
    ...(placed && { name: freeName(stem, taken) }),
    ...("at" in keys && state.centre && { at: state.centre }),
    ...(placed && vessel && "vessel" in keys && { vessel }),
    ...(placed && vessel && "vessels" in keys && { vessels: listed(vessel) }),
  };
}

/** An entry that has a point, a line or an outline can take it from the chart. */
function tools(path) {
  const key = Object.keys(POINTS_NEEDED).find((name) => name in schemaOf(state.schema, path).properties);
  if (!key || valueAt(state.draft, state.schema, [...path, "path"])) return null;
  const take = (place) =>
    edit((draft) =>
      withValue(withValue(draft, state.schema, [...path, "crs"], undefined), state.schema, [...path, key], place),
    );
  return iconButton("place", t("place_on_chart"), () => emit("ask-points", { take, least: POINTS_NEEDED[key] }));
}

export const studyForm = () =>
  new Form(state.schema, { data: () => state.draft, change, special, entry, tools, first: FIRST });

export const section = (title, ...content) => h("section", {}, h("h3", {}, title), content);
