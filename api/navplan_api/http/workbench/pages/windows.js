// When the channel is open: a calendar of departures, a month at a time, above the report's chapter.

import { api } from "../core/api.js";
import { button, h, put, select, tabs } from "../core/dom.js";
import { emit } from "../core/state.js";
import { locale, number, t } from "../core/words.js";
import { blocks } from "../results/blocks.js";
import { designPage } from "./sheets.js";

const DAY_MIN = 1440;
const OPEN = 0;

const clock = (minutes) =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
const named = (day, format) => new Date(day).toLocaleDateString(locale, { ...format, timeZone: "UTC" });
const percent = (share) => (share == null ? "–" : `${number(Math.floor(share * 10 + 1e-6) / 10, 1)} %`);

function monthTable({ days }, { states, step_min: step }) {
  const times = ([first, last]) => `${clock(first)}–${clock(last)}`;
  const bar = (run) =>
    h("i", {
      title: `${times(run)} ${states[run[2]].name}`,
      style: {
        left: `${(100 * run[0]) / DAY_MIN}%`,
        width: `${(100 * (Math.min(run[1] + step, DAY_MIN) - run[0])) / DAY_MIN}%`,
        background: states[run[2]].colour,
      },
    });
  const row = ({ day, runs }) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, named(day, { weekday: "short", day: "2-digit" })),
      h("td", {}, h("div", { class: "day" }, runs.map(bar))),
      h(
        "td",
        { class: "times" },
        runs
          .filter((run) => run[2] === OPEN)
          .map(times)
          .join(" · ") || "–",
      ),
    );
  const hours = Array.from({ length: 8 }, (_, index) => h("span", {}, `${3 * index} h`));
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        h("td"),
        h("td", {}, h("div", { class: "hours" }, hours)),
        h("th", { scope: "col" }, t("open_departures")),
      ),
    ),
    h("tbody", {}, days.map(row)),
  );
}

/** `chosen` keeps the sailing and the month from one design to the next. */
function calendar(view, chosen) {
  const body = h("div");
  const legend = h(
    "div",
    { class: "key" },
    view.states.map(({ name, colour }) => h("span", {}, h("i", { style: { background: colour } }), name)),
  );
  function show(name) {
    const sailing = view.sailings.find((item) => item.name === name) ?? view.sailings[0];
    chosen.sailing = sailing.name;
    const fact = (key, value) => h("div", {}, h("dt", {}, t(`windows_${key}`)), h("dd", {}, value));
    const hours = (value) => (value == null ? "–" : `${number(value, 1)} h`);
    const month = h("div", { role: "tabpanel" });
    const labels = sailing.months.map((item) => [
      item.month,
      [named(item.month, { month: "2-digit", year: "numeric" }), h("b", {}, percent(item.open_pct))],
    ]);
    const strip = tabs(t("months"), Object.fromEntries(labels), (key) => {
      chosen.month = key;
      put(
        month,
        monthTable(
          sailing.months.find((item) => item.month === key),
          view,
        ),
      );
    });
    strip.choose(chosen.month in strip.buttons ? chosen.month : sailing.months[0].month);
    put(
      body,
      h(
        "dl",
        { class: "facts" },
        fact("available", percent(sailing.available_pct)),
        fact("open", percent(sailing.open_pct)),
        fact("count", number(sailing.count)),
        fact("median", hours(sailing.median_h)),
        fact("wait", hours(sailing.longest_wait_h)),
      ),
      strip.node,
      legend,
      month,
    );
  }
  show(chosen.sailing);
  const zone = `UTC${view.zone < 0 ? "−" : "+"}${clock(Math.round(60 * Math.abs(view.zone)))}`;
  return h(
    "div",
    { class: "calendar" },
    select(
      view.sailings.map(({ name }) => [name, name]),
      chosen.sailing,
      show,
      { "aria-label": t("sailing"), "data-focus": "sailing" },
    ),
    body,
    h("p", { class: "note" }, t("calendar_note", { zone, step: view.step_min })),
  );
}

export function windowsPage() {
  const chosen = {};
  return designPage("windows", null, async ({ id }) => {
    const sheet = await api("GET", `designs/${id}/sheets/operations`);
    return [
      sheet.calendar?.sailings.length
        ? calendar(sheet.calendar, chosen)
        : [
            h("h2", {}, t("page_windows")),
            h("p", {}, t("no_tide")),
            h(
              "div",
              { class: "actions" },
              button(t("field.tide"), () => emit("show-table", "tide")),
              button(t("field.operations"), () => emit("show-table", "operations")),
            ),
          ],
      blocks(sheet.blocks),
    ];
  });
}
