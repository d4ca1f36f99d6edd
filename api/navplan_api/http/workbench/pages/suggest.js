// The search for a cheaper route between the ends of the one being edited.

import { miniature } from "../chart/miniature.js";
import { api, follow } from "../core/api.js";
import { dialog, notify } from "../core/dialogs.js";
import { button, h, put } from "../core/dom.js";
import { activeRoute, emit, state } from "../core/state.js";
import { reroute } from "../core/study.js";
import { t } from "../core/words.js";
import { editRoute } from "../inputs/route.js";
import { blocks, table } from "../results/blocks.js";

let turn = 0;

function extent(routes) {
  const points = routes.flatMap(({ axis }) => axis.coordinates);
  return [Math.min, Math.max].flatMap((pick) =>
    [0, 1].map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis])),
  );
}

function answer({ verdict, synthetic, bed, routes, dropped, findings, notes, table: figures }, close) {
  const adopt = (found) => {
    editRoute((route) => reroute(route, found, dropped));
    close();
    notify(t("suggestion_adopted"));
  };
  const [head, ...rows] = figures.table;
  const row = ([name, ...cells], route) => [
    [h("i", { class: `pen rank-${route.rank}` }), name],
    ...cells,
    route.rank > 0 &&
      button(t("use_route"), () => adopt(route), { class: route.rank === 1 && route.compliant && "primary" }),
  ];
  return [
    h("p", {}, h("b", {}, verdict)),
    synthetic && h("p", { class: "callout warning" }, t("label.synthetic")),
    miniature(
      routes.toReversed().map(({ axis, rank }) => ({ shape: axis, kind: `rank-${rank}` })),
      extent(routes),
      bed,
    ),
    table({ ...figures, table: [[...head, ""], ...rows.map((cells, index) => row(cells, routes[index]))] }),
    blocks([...findings, ...notes]),
  ];
}

export async function suggestRoute() {
  if (state.status !== "current") return notify(t("needs_current"));
  const [mine, route] = [++turn, String(activeRoute().name).trim()];
  const progress = h("progress", { max: 1, "aria-label": t("searching") });
  const body = h("div", { class: "suggestions" }, h("p", {}, t("searching")), progress);
  const settings = button(t("search_settings"), () => (node.close(), emit("show-table", "alignment")), {
    class: "link",
  });
  const node = dialog(`${t("suggest")}: ${route}`, body, h("p", {}, settings));
  node.classList.add("wide");
  try {
    const query = new URLSearchParams({ route, revision: state.result.revision });
    const job = await api("POST", `studies/${state.id}/suggestions?${query}`);
    const done = await follow(job, (report) => node.open && (progress.value = report.progress));
    // A dialog that was opened since may have been given this same job.
    if (!done) return mine === turn && (await api("POST", `jobs/${job.id}/cancel`));
    return put(
      body,
      answer(done.result, () => node.close()),
    );
  } catch (problem) {
    return put(body, h("p", { class: "callout violation", role: "alert" }, problem.message));
  }
}
