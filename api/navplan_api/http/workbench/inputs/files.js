// Files that are dropped or chosen: each is stored with the study, read, and put where its content belongs.

import { api } from "../core/api.js";
import { choose, confirm, notify } from "../core/dialogs.js";
import { saveFile } from "../core/session.js";
import { edit, emit, set, state } from "../core/state.js";
import { addRoute, hasCoordinates, listed } from "../core/study.js";
import { t } from "../core/words.js";

// These are read through the file that they accompany.
const COMPANION = /\.(shx|dbf|prj|cpg|qix|qmd|sbn|sbx|tfw|aux\.xml|(?!000)\d{3})$/i;
const SURVEY_KEYS = ["positive", "unit", "field", "band", "columns", "layer", "crs"];

export const inspect = (entry) => api("POST", `studies/${state.id}/inspections`, entry);

/** Gives the names of those that were stored. */
export async function storeFiles(files) {
  const stored = [];
  for (const file of files) {
    const known = state.files.some(({ name }) => name === file.name);
    if (known && !(await confirm(t("replace_title"), t("replace_question", { name: file.name }), t("replace"))))
      continue;
    if (await attempt(file.name, "uploading", () => saveFile(file.name, file))) stored.push(file.name);
  }
  return stored;
}

/** The main file among some, such as a shapefile's .shp. */
export const mainFiles = (names) => names.filter((name) => !COMPANION.test(name));

export async function addFiles(files) {
  for (const name of mainFiles(await storeFiles(files))) {
    const inUse = JSON.stringify({ ...state.draft, name: null }).includes(JSON.stringify(name));
    if (!inUse) await attempt(name, "reading_file", () => place(name));
  }
}

async function attempt(name, doing, task) {
  const notice = notify(t(doing, { name }), "work");
  try {
    await task();
    return true;
  } catch (problem) {
    notify(problem.message, "violation");
    return false;
  } finally {
    notice.remove();
  }
}

async function place(path) {
  // A survey that does not state its sign or its unit still joins the study, whose form then asks.
  const found = await inspect({ path }).catch((problem) => {
    if (problem.status !== 422) throw problem;
    return SURVEY_KEYS.includes(problem.path[0]) ? { kind: "survey" } : { problem };
  });
  if (found.kind === "survey") {
    state.unframed ||= !state.draft.bathymetry?.length && !state.draft.crs && !hasCoordinates(state.draft);
    edit((draft) => void (draft.bathymetry = [...listed(draft.bathymetry), { path }]));
    emit("show-tab", "survey");
  } else if (found.kind === "route" || found.problem?.lines) {
    await placeRoute(path, found.problem?.lines);
  } else if (found.problem) {
    notify(`${t("stored_unknown", { name: path })} ${found.problem.brief}`, "warning");
  } else {
    const weather = found.kind === "series" || found.kind === "frequency table";
    notify(t(weather ? "stored_weather" : "stored_shapes", { name: path }));
  }
}

/** A drawing seldom holds the route alone. `lines` are the names to choose from. */
async function placeRoute(path, lines) {
  const feature = lines && (await choose(path, t("which_line"), lines, t("continue")));
  if (feature === null) return;
  edit((draft) => addRoute(draft, t("route_stem"), { path, ...(feature && { feature }) }));
  set({ route: state.draft.routes.length - 1 });
  emit("show-tab", "route");
}

/** Anywhere on the page will do. */
export function acceptDrops(take) {
  const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
  const light = (over) => document.body.classList.toggle("dropping", over);
  document.body.dataset.drop = t("drop_here");
  addEventListener("dragover", (event) => carriesFiles(event) && (event.preventDefault(), light(true)));
  addEventListener("dragleave", (event) => event.relatedTarget || light(false));
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    light(false);
    take([...event.dataTransfer.files]);
  });
}
