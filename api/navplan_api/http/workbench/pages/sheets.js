// The design in tables and figures: the report's own chapters, fetched as they are looked at.

import { api } from "../core/api.js";
import { h, put, redraw } from "../core/dom.js";
import { emit, on, state } from "../core/state.js";
import { t } from "../core/words.js";
import { blocks } from "../results/blocks.js";
import { statusBanner } from "../results/panel.js";

/** A page that shows something of the current design, and asks for it only while it is in sight. */
export function designPage(name, head, load) {
  const body = h("div", { class: "sheet fades" });
  let [visible, turn] = [false, 0];
  async function refresh() {
    const mine = ++turn;
    if (!visible) return put(body);
    if (!state.result) return put(body, h("p", { class: "empty" }, t("no_design")));
    body.classList.add("waiting");
    if (!body.children.length) put(body, h("p", { class: "note busy" }, t("loading")));
    const content = await load(state.result).catch((problem) => h("p", { class: "mistake" }, problem.message));
    if (mine !== turn) return;
    body.classList.remove("waiting");
    redraw(body, state.result.view.synthetic && h("p", { class: "callout warning" }, t("label.synthetic")), content);
  }
  on("page", (page) => ((visible = page === name), refresh()));
  on("result", refresh);
  return {
    refresh,
    node: h("div", { class: "page" }, statusBanner(), head, h("div", { class: "scroll", tabindex: 0 }, body)),
  };
}

export function sheetsPage() {
  const head = h("nav", { class: "chips", "aria-label": t("page_sheets") });
  let chosen = null;
  on("show-sheet", (key) => ((chosen = key), emit("show-page", "sheets")));
  const page = designPage("sheets", head, async ({ id, view }) => {
    if (!view.sheets.includes(chosen)) [chosen] = view.sheets;
    const chip = (key) =>
      h(
        "button",
        {
          type: "button",
          "aria-pressed": String(key === chosen),
          "data-focus": key,
          onclick: () => ((chosen = key), page.refresh()),
        },
        t(`sheet_${key}`),
      );
    redraw(head, view.sheets.map(chip));
    return blocks((await api("GET", `designs/${id}/sheets/${chosen}`)).blocks);
  });
  return page;
}
