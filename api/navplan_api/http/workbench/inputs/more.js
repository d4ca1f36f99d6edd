// Every table of the study that has no tab of its own.

import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { section } from "./study-form.js";

const ABOUT = ["name", "note"];

export function moreTab(form, elsewhere) {
  const rest = Object.keys(state.schema.properties).filter((key) => ![...elsewhere, ...ABOUT, "format"].includes(key));
  return [
    section(
      t("study"),
      ABOUT.map((key) => form.field([key])),
    ),
    section(
      t("more_tables"),
      rest.map((key) => form.field([key])),
    ),
  ];
}
