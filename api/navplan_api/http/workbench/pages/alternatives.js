// Designs saved under a name, side by side with the current one.

import { miniature } from "../chart/miniature.js";
import { api } from "../core/api.js";
import { ask, confirm, notify } from "../core/dialogs.js";
import { button, h, iconButton, put, redraw } from "../core/dom.js";
import { edit, emit, on, state } from "../core/state.js";
import { freeName } from "../core/study.js";
import { t } from "../core/words.js";

const saved = async () =>
  (await api("GET", `studies/${state.id}/designs?labelled=true`)).filter(({ status }) => status === "done").reverse();

export async function saveAlternative() {
  if (state.status !== "current") return notify(t("needs_current"));
  const { id } = state.result;
  const others = await saved();
  const value =
    others.find((design) => design.id === id)?.label ??
    freeName(
      `${t("alternative")} `,
      others.map(({ label }) => label),
    );
  if (document.querySelector("dialog[open]")) return;
  const label = await ask(t("save_alternative"), t("field.name"), { value });
  if (!label) return;
  await api("PATCH", `designs/${id}`, { label });
  notify(t("alternative_saved", { name: label }));
  emit("alternatives");
}

async function restore({ id, revision, label }) {
  const { study } = await api("GET", `studies/${state.id}?revision=${revision}`);
  const changed = await api("GET", `designs/${id}/changed-files`);
  edit(() => study);
  emit("show-page", "chart");
  if (changed.length) notify(t("alternative_files_changed", { name: label, files: changed.join(", ") }), "warning");
  else notify(t("alternative_opened", { name: label }));
}

async function forget({ id, label }) {
  if (!(await confirm(t("delete"), t("delete_alternative_question", { name: label }), t("delete")))) return;
  await api("PATCH", `designs/${id}`, { label: null });
  emit("alternatives");
}

export function alternativesPage() {
  const body = h("div", { class: "sheet wide" });
  let [visible, turn] = [false, 0];

  async function refresh() {
    if (!visible) return;
    const mine = ++turn;
    const designs = await saved();
    const current = state.status === "current" && state.result.id;
    if (current && !designs.some(({ id }) => id === current)) designs.push({ id: current });
    const compared =
      designs.length && (await api("GET", `comparison?${designs.map(({ id }) => `design=${id}`).join("&")}`));
    if (mine !== turn) return;
    const head = (design, index) =>
      h(
        "th",
        { scope: "col" },
        h(
          "div",
          { class: "name" },
          design.label ?? t("unsaved"),
          design.id === current && h("span", { class: "tag" }, t("current")),
        ),
        miniature(compared.plans[index], compared.bounds, state.bed),
        h(
          "div",
          { class: "actions" },
          design.label
            ? [
                button(t("open"), () => restore(design), { disabled: design.id === current }),
                iconButton("remove", t("remove_named", { name: design.label }), () => forget(design)),
              ]
            : button(t("save_alternative"), saveAlternative),
        ),
      );
    const row = ({ label, cells, best, strong }) =>
      h(
        "tr",
        { class: strong && "strong" },
        h("th", { scope: "row" }, label),
        cells.map((cell, index) => h("td", { class: best.includes(index) ? "num best" : "num" }, cell)),
      );
    redraw(
      body,
      h("h2", {}, t("page_alternatives")),
      h("p", { class: "note" }, t(designs.length > 1 ? "comparison_note" : "no_alternatives")),
      compared?.synthetic && h("p", { class: "callout warning" }, t("label.synthetic")),
      designs.length > 0 &&
        h(
          "table",
          { class: "comparison" },
          h("thead", {}, h("tr", {}, h("td"), designs.map(head))),
          h("tbody", {}, compared.rows.map(row)),
        ),
    );
  }
  on("page", (page) => ((visible = page === "alternatives"), put(body), refresh()));
  on("alternatives status", refresh);
  return { node: h("div", { class: "page" }, h("div", { class: "scroll" }, body)) };
}
