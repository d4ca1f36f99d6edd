// An open study: the bar at the top, the inputs on the left, and one page beside them.

import { chartPanel } from "../chart/map.js";
import { button, h, iconButton, put, tabs } from "../core/dom.js";
import { canRedo, canUndo, emit, on, redo, state, undo } from "../core/state.js";
import { t } from "../core/words.js";
import { inputsPanel } from "../inputs/panel.js";
import { resultsPanel, statusBanner } from "../results/panel.js";
import { profilesPanel } from "../results/profiles.js";
import { alternativesPage, saveAlternative } from "./alternatives.js";
import { calculatorsPage } from "./calculators.js";
import { showDownloads } from "./downloads.js";
import { brand, corner, showHelp } from "./header.js";
import { sheetsPage } from "./sheets.js";
import { suggestRoute } from "./suggest.js";
import { windowsPage } from "./windows.js";

function chartPage() {
  const results = resultsPanel();
  results.prepend(statusBanner());
  return {
    node: h("div", { class: "chart-page" }, h("div", { class: "plan" }, chartPanel(), profilesPanel()), results),
  };
}

const PAGES = {
  chart: chartPage,
  sheets: sheetsPage,
  windows: windowsPage,
  alternatives: alternativesPage,
  calculators: calculatorsPage,
};

function shortcut(event) {
  const field = event.target.closest("input[type=text], input[type=password], textarea");
  const key = event.key.toLowerCase();
  if (document.querySelector("dialog[open]") || event.altKey) return null;
  if (!event.ctrlKey && !event.metaKey)
    return field || event.target.closest("select") ? null : { d: () => emit("draw-route"), "?": showHelp }[key];
  // While there is typing to undo, the field keeps the key.
  if (field?.dataset.typing && key !== "s") return null;
  return { z: event.shiftKey ? redo : undo, y: redo, s: saveAlternative }[key];
}

export function workspace() {
  const pages = Object.fromEntries(Object.entries(PAGES).map(([key, page]) => [key, page()]));
  const inputs = inputsPanel();
  const strip = tabs(
    t("pages"),
    Object.fromEntries(Object.keys(PAGES).map((key) => [key, t(`page_${key}`)])),
    (chosen) => {
      for (const [key, page] of Object.entries(pages)) page.node.hidden = key !== chosen;
      inputs.hidden = chosen === "calculators" || chosen === "alternatives";
      emit("page", chosen);
    },
  );
  const name = h("h1");
  const [back, forward] = [iconButton("undo", t("undo"), undo), iconButton("redo", t("redo"), redo)];
  const progress = h("div", { class: "progress" });

  function refresh() {
    put(name, state.draft.name);
    name.title = state.draft.name ?? "";
    document.title = `${state.draft.name ?? ""} · navplan`;
    [back.disabled, forward.disabled] = [!canUndo(), !canRedo()];
    document.body.dataset.status = state.status;
    progress.style.width = state.status === "working" ? `${8 + 92 * state.progress}%` : 0;
  }
  on("draft status progress", refresh);
  on("show-page", strip.choose);
  on("show-problem show-tab", () => inputs.hidden && strip.choose("chart"));
  on("suggest", suggestRoute);
  addEventListener("input", (event) => (event.target.dataset.typing = "yes"));
  addEventListener("change", (event) => delete event.target.dataset.typing);
  addEventListener("keydown", (event) => {
    const action = shortcut(event);
    if (action) (event.preventDefault(), action());
  });
  refresh();
  strip.choose("chart");
  return [
    h(
      "header",
      { class: "top" },
      brand(),
      name,
      strip.node,
      h("span", { class: "spacer" }),
      back,
      forward,
      button(t("save_alternative"), saveAlternative),
      button(t("download"), showDownloads, { symbol: "download", class: "primary" }),
      corner(),
      progress,
    ),
    h(
      "main",
      { class: "workspace" },
      inputs,
      Object.values(pages).map((page) => page.node),
    ),
  ];
}
