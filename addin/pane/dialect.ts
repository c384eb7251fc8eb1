import { PLAIN, type Dialect } from "../../shared/phrase.js";
import { entryMentioned } from "../../shared/table/entries.js";

/** The controls that messages mention and that have no entry. */
const LABELS: Record<string, string> = { features: "Details", customersSheet: "Sheet" };

/** The pane calls a setting by the label of its control. */
export const PANE_DIALECT: Dialect = {
  ...PLAIN,
  setting(name) {
    const control = entryMentioned(name)?.control;
    const label = control ? control.label : LABELS[name];
    return label ? `"${label}"` : PLAIN.setting(name);
  },
};
