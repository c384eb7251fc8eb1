import type { EvaluationResult, Warning } from "../result/schema.js";
import { countOf } from "./figures.js";
import type { Notice } from "./model.js";

const SEVERITIES: Warning["severity"][] = ["serious", "caution", "note"];
const MOST_NAMES = 6;

export const SEVERITY_LABELS: Record<Warning["severity"], string> = {
  serious: "Warning",
  caution: "Caution",
  note: "Note",
};

export function noticeText({ severity, text }: Notice): string {
  return `${SEVERITY_LABELS[severity]}: ${text}`;
}

/** The gravest first. A warning repeated for many policies, as in a sweep, is said once with their names. */
export function listNotices(warnings: Warning[], { policies }: EvaluationResult): Notice[] {
  const groups = new Map<string, { warning: Warning; names: string[] }>();
  for (const warning of warnings) {
    const key = `${warning.severity} ${warning.message}`;
    const group = groups.get(key) ?? { warning, names: [] };
    if (warning.policy !== undefined) group.names.push(warning.policy);
    groups.set(key, group);
  }
  return [...groups.values()]
    .map(({ warning: { severity, message }, names }) => {
      const needsNames = names.length > 0 && names.length < policies.length && !message.includes(`"${names[0]}"`);
      return { severity, text: needsNames ? `For ${listNames(names)}: ${message}` : message };
    })
    .sort((first, second) => SEVERITIES.indexOf(first.severity) - SEVERITIES.indexOf(second.severity));
}

function listNames(names: string[]): string {
  const shown = names.slice(0, MOST_NAMES).map((name) => `"${name}"`);
  const more = names.length - shown.length;
  return shown.join(", ") + (more > 0 ? ` and ${countOf(more, "more policy", "more policies")}` : "");
}
