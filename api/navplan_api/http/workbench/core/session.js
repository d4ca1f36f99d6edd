// Saves each change of the study, and designs it.

import { Problem, api, escaped, follow } from "./api.js";
import { on, set, state } from "./state.js";
import { t } from "./words.js";

const PAUSE_MS = 120;

let stored = null;
let writing = Promise.resolve();
let turn = 0;
let timer = null;

export function startSession(study) {
  stored = { ...study, text: JSON.stringify(study.study) };
  on("draft", redesign);
  addEventListener("beforeunload", (event) => stored.text !== JSON.stringify(state.draft) && event.preventDefault());
  redesign();
}

/** What a channel still lacks before it can be designed. Berths and piers can stand alone. */
export function missing() {
  const { bathymetry, routes, vessels, berths, piers } = state.draft;
  if (!routes?.length && (berths?.length || piers?.length)) return [];
  const ships = Object.keys(vessels ?? {}).length || routes?.some((route) => route.vessels?.length);
  return Object.entries({ survey: bathymetry?.length, route: routes?.length, vessels: ships }).flatMap(
    ([step, done]) => (done ? [] : [step]),
  );
}

/** One write at a time, since each names the revision that it follows. */
function write(task) {
  writing = writing.catch(() => {}).then(task);
  return writing;
}

/** Refused if another window or program has saved since this one last did. */
const revise = (method, path, body) =>
  api(method, `studies/${state.id}${path}`, body, { "If-Match": `"${stored.revision}"` }).catch((problem) => {
    throw problem.status === 412 ? new Problem({ status: 412, detail: t("changed_elsewhere") }) : problem;
  });

/** Resolves to the stored study, once that is the draft. */
export const save = () =>
  write(async () => {
    const text = JSON.stringify(state.draft);
    if (text === stored.text) return stored;
    return (stored = { ...(await revise("PUT", "?draft=true", state.draft)), text });
  });

/** Stores a file with the study, or with no content deletes it. */
export const saveFile = (name, content) =>
  write(async () => {
    stored = { ...(await revise(content ? "PUT" : "DELETE", `/files/${escaped(name)}`, content)), text: stored.text };
    set({ files: stored.files });
    redesign();
  });

export function redesign() {
  const mine = ++turn;
  clearTimeout(timer);
  set({ problem: null, progress: 0, status: missing().length ? "incomplete" : "working" });
  timer = setTimeout(
    () =>
      design(() => mine === turn).catch((problem) => {
        if (mine === turn) set({ problem, status: "failed" });
      }),
    PAUSE_MS,
  );
}

async function design(wanted) {
  const { revision, problem } = await save();
  if (!wanted()) return;
  if (missing().length) return set({ result: null });
  if (problem) throw new Problem(problem);
  const job = await api("POST", `studies/${state.id}/previews?revision=${revision}`);
  const done = await follow(job, ({ progress }) => wanted() && set({ progress }));
  const view = done && wanted() && (await api("GET", `designs/${job.id}/view`));
  if (view && wanted()) set({ result: { id: job.id, revision, view }, status: "current" });
}
