// Opens the study that the address names, or else the start page.

import { api } from "./core/api.js";
import { notify } from "./core/dialogs.js";
import { put } from "./core/dom.js";
import { startSession } from "./core/session.js";
import { keepHistory, state } from "./core/state.js";
import { language, locale } from "./core/words.js";
import { acceptDrops, addFiles } from "./inputs/files.js";
import { watchSurveys } from "./inputs/survey.js";
import { startPage, studyFromFiles } from "./pages/start.js";
import { workspace } from "./pages/workspace.js";

const app = document.getElementById("app");

async function open(study, files = []) {
  const [schema, catalogue] = await Promise.all([api("GET", "schema"), api("GET", "vessels")]);
  Object.assign(state, { id: study.id, draft: study.study, files: study.files, schema, catalogue });
  if (new URLSearchParams(location.search).get("study") !== study.id) history.pushState(null, "", `?study=${study.id}`);
  keepHistory();
  watchSurveys();
  put(app, workspace());
  startSession(study);
  await addFiles(files);
}

document.documentElement.lang = language === "pt" ? locale : language;
// A page holds one study for its whole life.
addEventListener("popstate", () => location.reload());
addEventListener("unhandledrejection", (event) => {
  if (event.reason.status !== undefined) event.preventDefault();
  notify(event.reason.message, "violation");
});
acceptDrops((files) => (state.id ? addFiles(files) : studyFromFiles(files, open)));

const wanted = new URLSearchParams(location.search).get("study");
const study =
  wanted &&
  (await api("GET", `studies/${encodeURIComponent(wanted)}`).catch(
    (problem) => void notify(problem.message, "violation"),
  ));
if (study) await open(study);
else put(app, startPage(open));
