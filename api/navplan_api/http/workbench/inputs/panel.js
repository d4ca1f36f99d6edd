// The study's inputs, a tab for each step of the work.

import { h, redraw, tabs } from "../core/dom.js";
import { missing } from "../core/session.js";
import { on, set, state } from "../core/state.js";
import { t } from "../core/words.js";
import { showProblem } from "../forms/form.js";
import { conditionsTab } from "./conditions.js";
import { moreTab } from "./more.js";
import { routeTab } from "./route.js";
import { studyForm } from "./study-form.js";
import { surveyProblem, surveyTab } from "./survey.js";
import { vesselsTab } from "./vessels.js";

const TABS = { survey: surveyTab, vessels: vesselsTab, conditions: conditionsTab, route: routeTab, more: moreTab };
const HOMES = {
  survey: ["bathymetry", "crs", "datum", "land"],
  vessels: ["vessels"],
  conditions: ["control_points", "levels", "exceedance_pct"],
  route: ["routes"],
};

const homeOf = (problem) =>
  problem?.path.length > 0 && (Object.keys(HOMES).find((tab) => HOMES[tab].includes(problem.path[0])) ?? "more");
const problemNow = () => surveyProblem() ?? state.problem;

export function inputsPanel() {
  const form = studyForm();
  const body = h("div", { class: "scroll", role: "tabpanel" });
  const strip = tabs(t("inputs"), Object.fromEntries(Object.keys(TABS).map((key) => [key, t(`tab_${key}`)])), (key) => {
    body.scrollTop = 0;
    body.ariaLabel = t(`tab_${key}`);
    draw();
  });

  function draw() {
    redraw(body, TABS[strip.chosen](form, Object.values(HOMES).flat()));
    flag();
  }
  function flag() {
    for (const [key, tab] of Object.entries(strip.buttons)) {
      tab.dataset.flag = homeOf(problemNow()) === key ? "wrong" : missing().includes(key) ? "missing" : "";
    }
    return showProblem(body, problemNow());
  }
  on("rebuild files", draw);
  on("status inspected", flag);
  on("route", () => strip.chosen === "route" && draw());
  on("show-tab", strip.choose);
  on("show-table", (key) => {
    form.reveal([key]);
    strip.choose(homeOf({ path: [key] }));
    body.querySelector(`[data-path='["${key}"]'] summary`)?.focus();
  });
  on("show-problem", () => {
    const { path } = problemNow();
    if (path[0] === "routes" && state.draft.routes?.[path[1]]) set({ route: Number(path[1]) });
    strip.choose(homeOf(problemNow()));
    const field = flag();
    field?.querySelector(".mistake")?.scrollIntoView({ block: "center" });
    field?.querySelector("input, select, textarea, summary")?.focus({ preventScroll: true });
  });
  if (!state.draft.routes?.length) for (const key of ["berths", "piers"]) if (state.draft[key]) form.reveal([key]);
  // A survey that has not yet given the study its CRS still has a question open.
  const unread = state.unframed && state.draft.bathymetry?.length;
  strip.choose((unread ? "survey" : missing()[0]) ?? (state.draft.routes?.length ? "route" : "more"));
  return h("aside", { class: "inputs", "aria-label": t("inputs") }, strip.node, body);
}
