import type { EvaluationResult, Warning } from "../api/result/schema.js";
import { gravestFirst, hasCode } from "../diagnostics/findings.js";
import { countOf } from "./figures.js";
import type { Notice, Report } from "./model.js";
import type { Read } from "./reading.js";

const MOST_NAMES = 12;

export const SEVERITY_LABELS: Record<Warning["severity"], string> = {
  serious: "Warning",
  caution: "Caution",
  note: "Note",
};

export function noticeText({ severity, text }: Notice): string {
  return `${SEVERITY_LABELS[severity]}: ${text}`;
}

export const NEXT_LABEL = "Next";
export const BASIS_LABEL = "What the answer rests on";

export function nextText({ next }: Report): string {
  return `${NEXT_LABEL}: ${next}`;
}

/** The solver's warnings and the reader's notes. Both speak of zero prices, and the reader can name the cell. */
export function allWarnings({ warnings, test }: EvaluationResult, reading?: Read): Warning[] {
  // In a test, a free offer is an arm that the reader can see.
  const notes = (reading?.notes ?? []).filter(({ code }) => !(test && code === "zero-price"));
  const namesZeroPrice = notes.some(({ code }) => code === "zero-price");
  return [...warnings.filter((warning) => !(namesZeroPrice && hasCode(warning, "zero-prices"))), ...notes];
}

/** The gravest first. A warning that many policies share but for its figures, as in a sweep, is said once. */
export function listNotices(result: EvaluationResult, reading?: Read): Notice[] {
  const groups = new Map<string, Warning[]>();
  for (const warning of allWarnings(result, reading)) {
    const key = topicOf(warning);
    groups.set(key, [...(groups.get(key) ?? []), warning]);
  }
  const noticeOf = (group: Warning[]): Notice => ({
    severity: group[0].severity,
    text: describeGroup(group, result.policies.length),
  });
  return gravestFirst([...groups.values()].map(noticeOf));
}

/** All that a policy's warning says but its figures. Any other warning is a topic of its own. */
function topicOf({ code, severity, policy, values, message }: Warning): string {
  const words =
    policy !== undefined && values ? Object.values(values).filter((value) => typeof value !== "number") : message;
  return JSON.stringify([code, severity, policy === undefined, words]);
}

function describeGroup(group: Warning[], policyCount: number): string {
  const [{ message }] = group;
  const namesOf = (warnings: Warning[]): string[] => warnings.flatMap(({ policy }) => policy ?? []);
  const same = namesOf(group.filter((warning) => warning.message === message));
  const similar = namesOf(group.filter((warning) => warning.message !== message));
  if (same.length === 0 || same.length === policyCount) return message;
  const likewise = similar.length > 0 ? ` Likewise, with other figures, for ${listNames(similar)}.` : "";
  return `For ${listNames(same)}: ${message}${likewise}`;
}

function listNames(names: string[]): string {
  const shown = names.slice(0, MOST_NAMES).map((name) => `"${name}"`);
  const more = names.length - shown.length;
  return shown.join(", ") + (more > 0 ? ` and ${countOf(more, "more option")}` : "");
}
