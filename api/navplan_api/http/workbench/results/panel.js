// The headline figures, the findings, and the build-up of whatever is picked.

import { button, h, icon, iconButton, redraw, select, tabs } from "../core/dom.js";
import { missing, redesign } from "../core/session.js";
import { emit, on, set, state } from "../core/state.js";
import { isAsStarted, listed } from "../core/study.js";
import { number, range, t } from "../core/words.js";
import { describeProblem } from "../forms/form.js";
import { markActions } from "../inputs/marks.js";
import { surveyProblem } from "../inputs/survey.js";
import { blocks, finding } from "./blocks.js";

const STEPS = ["survey", "route", "vessels"];

/** Says why what is shown is not the design of the study as it stands. Empty while it is. */
export function statusBanner() {
  const node = h("div", { class: "banner", role: "status" });
  const show = () => {
    const { status, problem, result } = state;
    node.className = `banner ${status}`;
    if (status === "working") return redraw(node, h("span", { class: "busy" }, t(result ? "updating" : "designing")));
    if (status !== "failed") return redraw(node);
    const action = problem.path?.length
      ? button(t("show_field"), () => emit("show-problem"))
      : problem.status === 412
        ? button(t("reload"), () => location.reload())
        : button(t("try_again"), redesign);
    return redraw(
      node,
      h("b", {}, t(result ? "not_designed_stale" : "not_designed")),
      h("p", {}, describeProblem(problem, state.schema, state.draft)),
      action,
    );
  };
  on("status", show);
  show();
  return node;
}

function checklist() {
  const step = (key, index) => {
    const done = !missing().includes(key) && !(key === "survey" && surveyProblem());
    const go = () => (emit("show-tab", key), key === "route" && !done && emit("draw-route"));
    return h(
      "li",
      { class: done && "done" },
      h(
        "button",
        { type: "button", onclick: go },
        h("span", { class: "bullet" }, done ? icon("done") : index + 1),
        t(`step_${key}`),
      ),
    );
  };
  return h(
    "section",
    {},
    h("h3", {}, t("steps_title")),
    h("ol", { class: "steps" }, STEPS.map(step)),
    h("p", { class: "note" }, t("steps_note")),
  );
}

function headline({ summary, synthetic, unproven, routes }, before) {
  const change = before == null ? 0 : Math.round(summary.total_m3) - Math.round(before);
  const fact = (key, value, unit) =>
    h("div", {}, h("dt", {}, t(`fact_${key}`)), h("dd", {}, value, unit && h("small", {}, ` ${unit}`)));
  return h(
    "section",
    { class: "headline" },
    synthetic && h("p", { class: "callout warning" }, t("label.synthetic")),
    !routes.length && h("p", { class: "note" }, state.draft.note),
    summary.surveyed && [
      h("h3", {}, t("dredging_title")),
      h(
        "p",
        { class: "volume" },
        h("output", { id: "volume" }, number(summary.total_m3)),
        h("small", {}, " m³"),
        change !== 0 &&
          h(
            "span",
            { class: `change ${change > 0 ? "more" : "less"}`, title: t("since_last") },
            `${change > 0 ? "+" : ""}${number(change)}`,
          ),
      ),
      h(
        "dl",
        { class: "facts parts" },
        ["cut", "slope", "over"].map((key) => fact(key, number(summary[`${key}_m3`]))),
      ),
    ],
    listed(state.draft.routes).some((route) => isAsStarted(route, t("route_stem"))) &&
      h(
        "p",
        { class: "callout info" },
        t("starting_settings"),
        " ",
        button(t("tab_route"), () => emit("show-tab", "route"), { class: "link" }),
      ),
    summary.incomplete && h("p", { class: "callout warning" }, t("partly_surveyed")),
    unproven && h("p", { class: "callout warning" }, unproven),
    routes.length > 0 &&
      h(
        "dl",
        { class: "facts" },
        fact("length", number(summary.length_m), "m"),
        fact("width", range(summary.width_m, 0), "m"),
        fact("depth", range(summary.depth_m, 2), "m"),
        fact("marks", number(summary.marks)),
      ),
  );
}

/** Findings that say the same thing stand once, with each of their places. */
function findingsList({ findings }) {
  const alike = new Map();
  for (const found of findings) {
    const said = [found.severity, ...found.finding].join();
    alike.set(said, [...(alike.get(said) ?? []), found]);
  }
  const zooms = (found) => ({
    type: "button",
    "data-focus": `finding ${findings.indexOf(found)}`,
    title: t("zoom_to"),
    onclick: () => emit("zoom-to", found),
  });
  const entry = ([first, ...others]) => {
    if (!others.length) return first.at ? finding(first, "button", zooms(first)) : finding(first);
    const node = finding({ ...first, label: t(`word.${first.severity}`) });
    node.append(
      h(
        "span",
        { class: "places" },
        [first, ...others].map((found) =>
          found.at ? h("button", { ...zooms(found), class: "link" }, found.place) : h("span", {}, found.place),
        ),
      ),
    );
    return node;
  };
  return findings.length ? [...alike.values()].map(entry) : h("p", { class: "callout holds" }, t("report.holds"));
}

function buildUp({ things }) {
  const pickable = things.filter(({ key, blocks: content, minor }) => content && (!minor || key === state.picked));
  const thing = pickable.find(({ key }) => key === state.picked) ?? pickable[0];
  if (!thing) return null;
  return [
    h(
      "div",
      { class: "chooser" },
      select(
        pickable.map(({ key, title }) => [key, title]),
        thing.key,
        (picked) => set({ picked }),
        { "aria-label": t("thing_shown"), "data-focus": "thing" },
      ),
      iconButton("place", t("zoom_to"), () => emit("zoom-to", { thing: thing.key })),
    ),
    thing.kind === "mark" && markActions(thing),
    thing.sheet &&
      h(
        "p",
        {},
        button(t("whole_sheet"), () => emit("show-sheet", thing.sheet), { class: "link" }),
      ),
    blocks(thing.blocks),
  ];
}

export function resultsPanel() {
  const [top, body] = [
    h("div", { class: "fades" }),
    h("div", { class: "scroll fades", role: "tabpanel", tabindex: 0 }),
  ];
  const counts = h("span", { class: "counts" });
  const strip = tabs(
    t("results"),
    { findings: [t("layer.findings"), counts], detail: t("build_up") },
    () => ((body.scrollTop = 0), drawBody()),
  );
  let [total, before] = [null, null];

  function drawBody() {
    const opened = [...body.querySelectorAll("details")].map((details) => details.open);
    redraw(body, state.result && (strip.chosen === "findings" ? findingsList : buildUp)(state.result.view));
    body.querySelectorAll("details").forEach((details, index) => (details.open = opened[index]));
  }
  function draw() {
    const view = state.result?.view;
    strip.node.hidden = body.hidden = !view;
    redraw(top, view ? headline(view, before) : state.status === "incomplete" && checklist());
    redraw(
      counts,
      ["violation", "warning", "info"].map(
        (severity) =>
          view?.summary[severity] > 0 &&
          h("span", { class: `count ${severity}`, title: t(`word.${severity}`) }, view.summary[severity]),
      ),
    );
    drawBody();
  }
  on("result", (result) => {
    [before, total] = [total, result?.view.summary.total_m3];
    draw();
  });
  on("status inspected", () => state.result || draw());
  on("picked", () => (strip.chosen === "detail" ? drawBody() : strip.choose("detail")));
  on("show-finding", (found) => {
    strip.choose("findings");
    body.querySelector(`[data-focus="finding ${state.result.view.findings.indexOf(found)}"]`)?.focus();
  });
  strip.choose(state.draft.routes?.length || missing().length ? "findings" : "detail");
  draw();
  return h("aside", { class: "results", "aria-label": t("results") }, top, strip.node, body);
}
