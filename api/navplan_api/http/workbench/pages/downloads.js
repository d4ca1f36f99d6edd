// Every deliverable of the current design.

import { api, download, escaped } from "../core/api.js";
import { dialog } from "../core/dialogs.js";
import { h, icon, put } from "../core/dom.js";
import { save } from "../core/session.js";
import { state } from "../core/state.js";
import { size, t } from "../core/words.js";

const MAIN = {
  geopackage: "design.gpkg",
  report: "report.pdf",
  cad: "cad/design.dxf",
  earth: "bridge/design.kmz",
  plotter: "bridge/design.gpx",
  map: "map.html",
  tables: "annexes/tables.xlsx",
  shapefiles: "shapefiles.zip",
  marks: "annexes/marks.xlsx",
  figures: "design.json",
};

function entry(title, detail, fetchIt) {
  const failure = h("span", { class: "mistake", role: "alert" });
  const node = h(
    "button",
    { type: "button", class: "entry download" },
    icon("download"),
    h("b", {}, title),
    h("span", { class: "note" }, detail),
    failure,
  );
  node.addEventListener("click", async () => {
    if (node.classList.contains("busy")) return;
    node.classList.add("busy");
    put(failure);
    await fetchIt().catch((problem) => put(failure, problem.message));
    node.classList.remove("busy");
  });
  return h("li", {}, node);
}

export function showDownloads() {
  const stem = String(state.draft.name ?? "study").replace(/[\\/:*?"<>|]/g, "-");
  const study = entry(t("file_study"), t("file_study_note"), () =>
    save().then(({ revision }) => download(`studies/${state.id}/archive?revision=${revision}`, `${stem}.zip`)),
  );
  if (state.status !== "current") {
    return dialog(
      t("download"),
      h("p", { class: "callout warning" }, t("needs_current")),
      h("ul", { class: "entries" }, study),
    );
  }
  const design = `designs/${state.result.id}`;
  const file = (name) => () => download(`${design}/files/${escaped(name)}`, name.split("/").at(-1));
  const { marks, length_m: length } = state.result.view.summary;
  const lacking = { marks: !marks, plotter: !length };
  const detail = (name, bytes) => (name.endsWith(".qgz") ? t("file_qgis_note") : size(bytes));
  const others = h("ul", { class: "entries grid" });
  async function listOthers() {
    put(others, h("li", { class: "note busy" }, t("writing_files")));
    const files = await api("GET", `${design}/files`).catch(
      (problem) => void put(others, h("li", { class: "mistake" }, problem.message)),
    );
    if (files)
      put(
        others,
        files.map(({ name, size: bytes }) => entry(name, detail(name, bytes), file(name))),
      );
  }
  return dialog(
    t("download"),
    h(
      "ul",
      { class: "entries grid" },
      Object.entries(MAIN)
        .filter(([key]) => !lacking[key])
        .map(([key, name]) => entry(t(`file_${key}`), name, file(name))),
      entry(t("file_all"), t("file_all_note"), () => download(`${design}/archive`, `${stem} - ${t("results")}.zip`)),
      study,
    ),
    h("details", { ontoggle: (event) => event.target.open && listOthers() }, h("summary", {}, t("every_file")), others),
    h(
      "label",
      { class: "stacked" },
      t("qgis_address"),
      h("input", {
        type: "text",
        readonly: true,
        value: new URL(`api/v1/${design}/`, document.baseURI),
        onfocus: (event) => event.target.select(),
      }),
    ),
    h("p", { class: "note" }, t("qgis_note")),
  );
}
