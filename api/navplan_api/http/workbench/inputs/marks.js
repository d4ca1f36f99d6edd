// Moving, pinning and dropping the mark that is picked. Each is an entry under the study's marks.

import { notify } from "../core/dialogs.js";
import { button, h } from "../core/dom.js";
import { edit, emit, state } from "../core/state.js";
import { listed } from "../core/study.js";
import { t } from "../core/words.js";

const SAME_SPOT_M = 1;

/** The list and the entry that already edit a mark, if any do. */
function editOf(marks, { draft, shape }) {
  const here = (point) =>
    Array.isArray(point) && Math.hypot(...point.map((value, axis) => value - shape.coordinates[axis])) < SAME_SPOT_M;
  const names = (entry) =>
    here(entry.to ?? entry.at ?? entry.mark) || (draft != null && String(entry.mark).toUpperCase() === draft);
  const found = ["pin", "move", "add"].map((key) => [key, listed(marks?.[key]).find(names)]);
  return found.find(([, entry]) => entry) ?? [];
}

/** Takes the mark's old edit away, and gives it to `next`, which returns the list and the entry for a new one. */
function change(thing, next) {
  edit((study) => {
    const marks = (study.marks ??= {});
    const [list, old] = editOf(marks, thing);
    if (list) marks[list] = listed(marks[list]).filter((entry) => entry !== old);
    if (list && !marks[list].length) delete marks[list];
    const { at, to, crs, mark = thing.draft ?? thing.shape.coordinates, ...kept } = old ?? {};
    const [key, entry] = next({ list, mark, kept, isNew: Boolean(at) }) ?? [];
    if (key) marks[key] = [...listed(marks[key]), entry];
  });
}

export function markActions(thing) {
  const edited = Boolean(editOf(state.draft.marks, thing)[0]);
  const moved =
    (point) =>
    ({ list, mark, kept, isNew }) =>
      isNew ? [list, { ...kept, at: point }] : ["move", { mark, ...kept, to: point }];
  const action = (key, act) => button(t(key), () => (state.status === "current" ? act() : notify(t("needs_current"))));
  return h(
    "div",
    { class: "actions" },
    action("mark_move", () => emit("ask-points", { least: 1, take: (point) => change(thing, moved(point)) })),
    edited
      ? action("mark_release", () => change(thing, () => null))
      : action("mark_pin", () => change(thing, ({ mark }) => ["pin", { mark }])),
    action("mark_drop", () => change(thing, ({ mark, isNew }) => (isNew ? null : ["drop", mark]))),
  );
}
