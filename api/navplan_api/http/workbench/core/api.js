// The service's routes, with its token where it wants one.

import { ask } from "./dialogs.js";
import { h } from "./dom.js";
import { linesOffered, reworded } from "./refusals.js";
import { capital, language, t } from "./words.js";

/** What the service refused, and why. `path` leads to the value at fault, if it names one. */
export class Problem extends Error {
  constructor({ status, detail, title, field, file, found, remedy }) {
    const where = file && !/^(navplan |study\.toml$)/.test(file) ? `${file}: ` : "";
    super(status === 507 ? t("disk_full") : (detail ?? title));
    this.status = status;
    this.lines = linesOffered(found, remedy);
    this.brief = found
      ? where + (reworded(found) ?? `${where ? found : capital(found)}. ${remedy ?? ""}`)
      : this.message;
    this.path = field
      ? field
          .split("/")
          .slice(1)
          .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"))
      : [];
  }
}

let asking = null;

async function askForToken(refused) {
  const note = t(refused ? "token_refused" : "token_note");
  const token = await ask(t("token_title"), t("token"), { type: "password", action: t("continue"), note });
  asking = null;
  if (token === null) throw new Problem({ status: 401, detail: t("token_note") });
  sessionStorage.setItem("navplan.token", token.replace(/[^ -~]/g, "?"));
}

async function send(method, path, body, headers = {}) {
  const raw = body instanceof Blob || body instanceof FormData || body === undefined;
  const token = sessionStorage.getItem("navplan.token");
  const reply = await fetch(`api/v1/${path}${path.includes("?") ? "&" : "?"}lang=${language}`, {
    method,
    body: raw ? body : JSON.stringify(body),
    headers: {
      ...headers,
      ...(!raw && { "Content-Type": "application/json" }),
      ...(token && { Authorization: `Bearer ${token}` }),
    },
  }).catch(() => {
    throw new Problem({ status: 0, detail: t("unreachable") });
  });
  if (reply.status === 401) {
    if (token === sessionStorage.getItem("navplan.token")) await (asking ??= askForToken(token));
    return send(method, path, body, headers);
  }
  if (!reply.ok)
    throw new Problem(await reply.json().catch(() => ({ status: reply.status, title: `HTTP ${reply.status}` })));
  return reply;
}

export async function api(...request) {
  const reply = await send(...request);
  return reply.status === 204 ? null : reply.json();
}

export const escaped = (name) => name.split("/").map(encodeURIComponent).join("/");

export async function download(path, name) {
  const href = URL.createObjectURL(await (await send("GET", path)).blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Follows a job to its end. `hear` gets each report, and gives up on the job by returning false. */
export async function follow(job, hear) {
  while (job.status === "queued" || job.status === "running") {
    if (hear(job) === false) return null;
    job = await api("GET", `jobs/${job.id}?wait=1`);
  }
  if (job.status !== "done") throw new Problem(job.problem);
  return job;
}
