// The surveys, and how each was read.

import { confirm, notify } from "../core/dialogs.js";
import { filePicker, h, iconButton, put } from "../core/dom.js";
import { saveFile } from "../core/session.js";
import { edit, emit, on, state } from "../core/state.js";
import { hasCoordinates, listed } from "../core/study.js";
import { number, range, size, t } from "../core/words.js";
import { choiceLabel } from "../forms/schema.js";
import { addFiles, inspect } from "./files.js";
import { section } from "./study-form.js";

const readings = new Map();
const surveys = () => listed(state.draft.bathymetry);
const readingOf = (entry) => readings.get(JSON.stringify(entry));

/** The first survey that cannot be read. The study may still be too incomplete for a design to say so. */
export function surveyProblem() {
  const index = surveys().findIndex((entry) => readingOf(entry)?.problem);
  const problem = index < 0 ? null : readingOf(surveys()[index]).problem;
  return problem && { brief: problem.brief, path: ["bathymetry", index, ...problem.path] };
}

function read() {
  for (const entry of surveys().filter((survey) => survey.path && !readingOf(survey))) {
    const reading = {};
    readings.set(JSON.stringify(entry), reading);
    inspect(entry)
      .then(
        (found) => Object.assign(reading, describe(found)),
        (problem) => Object.assign(reading, { problem }),
      )
      .then(() => emit("inspected"));
  }
  emit("inspected");
}

function describe(found) {
  if (found.kind !== "survey") return { problem: { brief: t("not_a_survey"), path: ["positive"] } };
  if (found.design_crs) return { found };
  const [west, south, east, north] = found.bounds.map((edge) => number(edge, Math.abs(edge) <= 360 ? 3 : 0));
  const brief = found.crs ? t("survey_misplaced", { west, south, east, north }) : t("refused_no_crs");
  return { found, problem: { brief, path: ["crs"] } };
}

// The CRS that the first survey last called for.
let fitting = null;

/** Until something is given coordinates, a study that is in its first survey's CRS follows a correction of it. */
function adoptFrame() {
  const { found } = readingOf(surveys()[0]) ?? {};
  if (!found?.design_crs) return;
  const follows = state.draft.crs ? state.draft.crs === fitting : state.unframed;
  const datum = state.unframed && found.datum;
  [fitting, state.unframed] = [found.design_crs, false];
  if (!follows || hasCoordinates(state.draft)) return;
  edit(
    (draft) => {
      draft.crs = fitting;
      if (datum) draft.datum ??= datum;
    },
    { merged: true },
  );
}

export function watchSurveys() {
  state.unframed = !state.draft.crs && !state.draft.routes?.length && !hasCoordinates(state.draft);
  on("inspected", adoptFrame);
  on("files", () => (readings.clear(), read()));
  // Once the study has routes, its design reports what is wrong, and a survey is read again only to be shown.
  on("draft", () => (state.unframed || !state.draft.routes?.length || document.querySelector(".reading")) && read());
  on("inspected", () => document.querySelectorAll(".reading").forEach(showReading));
}

function showReading(node) {
  const { found, problem } = readingOf(surveys()[node.dataset.survey]) ?? {};
  if (!found) return put(node, !problem && h("p", { class: "note busy" }, t("reading")));
  const facts = {
    format: choiceLabel(found.format),
    crs: found.crs ?? t("not_stated"),
    datum: found.datum ?? t("not_stated"),
    values: `${t(`choice.positive.${found.positive}`)}, ${found.unit}`,
    depths: `${t("from_to", { least: number(found.min_depth, 2), most: number(found.max_depth, 2) })} m`,
    count: number(found.count),
    missing: found.missing > 0 && number(found.missing),
    cell: found.cell && found.crs?.startsWith(`${found.design_crs} `) && `${range(found.cell, 2)} m`,
  };
  return put(
    node,
    h(
      "dl",
      {},
      Object.entries(facts).map(([key, fact]) => fact && [h("dt", {}, t(`read_${key}`)), h("dd", {}, fact)]),
    ),
    found.count > 0 && found.max_depth <= 0 && h("p", { class: "callout warning" }, t("all_dry")),
  );
}

function fileRow({ name, size: bytes }) {
  const remove = async () => {
    if (!(await confirm(t("delete"), t("delete_file_question", { name }), t("delete")))) return;
    saveFile(name).catch((problem) => notify(problem.message, "violation"));
  };
  return h(
    "li",
    {},
    h("span", {}, name),
    h("span", { class: "note" }, size(bytes)),
    iconButton("remove", t("remove_named", { name }), remove),
  );
}

export function surveyTab(form) {
  read();
  const survey = (path) => [
    showReading(h("div", { class: "reading", "data-survey": path[1] })),
    form.table(path, {
      first: ["positive", "unit", "crs", "datum_offset"],
      omit: form.value([...path, "path"]) ? ["path"] : [],
    }),
  ];
  return [
    section(
      t("surveys"),
      h("div", { "data-path": '["bathymetry"]' }, form.list(["bathymetry"], survey, null)),
      h(
        "div",
        { class: "dropzone" },
        filePicker(t("add_files"), addFiles, { class: surveys().length ? "" : "primary" }),
        h("p", { class: "note" }, t(surveys().length ? "survey_order" : "survey_formats")),
      ),
    ),
    section(
      t("frame"),
      form.field(["crs"]),
      form.field(["datum"]),
      form.field(["land"]),
      form.fold("files", `${t("files")} (${state.files.length})`, () =>
        h("ul", { class: "files" }, state.files.map(fileRow)),
      ),
    ),
  ];
}
