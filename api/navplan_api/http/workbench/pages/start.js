// The start page: a new study, an example, or one that the service already holds.

import { api } from "../core/api.js";
import { confirm, notify } from "../core/dialogs.js";
import { button, filePicker, h, iconButton, put } from "../core/dom.js";
import { date, phrase, t } from "../core/words.js";
import { calculatorsPage } from "./calculators.js";
import { brand, corner } from "./header.js";

const draft = (name) => api("POST", "studies?draft=true", { format: 1, name });

/** A zip is a whole study, unless it holds none: then it is a survey's own file. */
export async function studyFromFiles(files, open) {
  const [first] = files;
  if (!first) return null;
  if (files.some(({ name }) => /\.toml$/i.test(name))) return notify(t("zip_the_study"), "warning");
  const whole = files.length === 1 && /\.zip$/i.test(first.name) && (await zipped(first));
  return whole
    ? open(whole)
    : open(await draft(first.name.replace(/\.[^.]*$/, "").slice(0, 120) || t("new_study")), files);
}

async function zipped(file) {
  const form = new FormData();
  form.append("file", file);
  const notice = notify(t("uploading", { name: file.name }), "work");
  try {
    return await api("POST", "studies", form);
  } catch (problem) {
    if (/no files named study\.toml/.test(problem.message)) return null;
    throw problem;
  } finally {
    notice.remove();
  }
}

export function startPage(open) {
  const [examples, studies] = [h("ul", { class: "entries" }), h("ul", { class: "entries" })];

  const example = ({ name, title, note }) =>
    h(
      "li",
      {},
      h(
        "button",
        { type: "button", class: "entry", onclick: async () => open(await api("POST", `examples/${name}`)) },
        h("b", {}, title),
        h("span", { class: "note" }, phrase(`ui.example_${name}`) ?? note),
      ),
    );

  function study({ id, name, updated }) {
    const remove = async () => {
      if (!(await confirm(t("delete"), t("delete_study_question", { name }), t("delete")))) return;
      await api("DELETE", `studies/${id}`);
      await listStudies();
    };
    return h(
      "li",
      {},
      h("a", { class: "entry", href: `?study=${id}` }, h("b", {}, name), h("span", { class: "note" }, date(updated))),
      iconButton("remove", t("remove_named", { name }), remove),
    );
  }
  async function listStudies() {
    const all = (await api("GET", "studies")).sort((a, b) => b.updated.localeCompare(a.updated));
    put(studies, all.length ? all.map(study) : h("li", { class: "note" }, t("no_studies")));
  }
  api("GET", "examples")
    .then((all) => put(examples, all.map(example)))
    .then(listStudies);

  const calculate = () => put(main, calculatorsPage().node).classList.remove("start");
  const main = h(
    "main",
    { class: "start" },
    h(
      "div",
      {},
      h("h1", {}, t("start_title")),
      h("p", { class: "lead" }, t("start_lead")),
      h(
        "div",
        { class: "columns" },
        h(
          "section",
          {},
          h("h2", {}, t("new_study")),
          h(
            "div",
            { class: "dropzone" },
            h("p", {}, t("start_drop")),
            filePicker(t("choose_files"), (files) => studyFromFiles(files, open), { class: "primary" }),
            h("p", { class: "note" }, t("survey_formats")),
          ),
          h(
            "div",
            { class: "actions" },
            button(t("start_empty"), async () => open(await draft(t("new_study")))),
            button(t("page_calculators"), calculate),
          ),
        ),
        h("section", {}, h("h2", {}, t("examples")), examples),
        h("section", {}, h("h2", {}, t("your_studies")), studies),
      ),
      h("p", { class: "note" }, t("label.concept")),
    ),
  );
  return [h("header", { class: "top" }, brand(), h("span", { class: "spacer" }), corner()), main];
}
