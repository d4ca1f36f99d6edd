// Water levels, and the wind, current and waves at each control point.

import { h } from "../core/dom.js";
import { state } from "../core/state.js";
import { t } from "../core/words.js";
import { pathAttribute } from "../forms/form.js";
import { section } from "./study-form.js";

const DESIGN_VALUES = {
  wind: ["speed_kn", "from_deg"],
  current: ["speed_kn", "towards_deg"],
  waves: ["hs", "tp", "from_deg"],
};

export function conditionsTab(form) {
  const point = (path) => [
    form.table(path, { first: form.value([...path, "path"]) ? [] : ["name", "at"], omit: Object.keys(DESIGN_VALUES) }),
    Object.entries(DESIGN_VALUES).map(([variable, first]) => {
      const own = [...path, variable];
      return [
        h("h4", {}, t(`field.ControlPoint.${variable}`)),
        form.table(own, { first: form.value([...own, "path"]) ? ["path"] : first }),
      ];
    }),
  ];
  return [
    section(
      t("field.control_points"),
      h("p", { class: state.draft.control_points?.length ? "note" : "callout warning" }, t("control_points_note")),
      h("div", pathAttribute(["control_points"]), form.list(["control_points"], point, t("add_control_point"))),
    ),
    section(t("field.levels"), form.table(["levels"]), form.field(["exceedance_pct"])),
  ];
}
