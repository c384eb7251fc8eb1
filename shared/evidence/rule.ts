import { groupingsOf } from "../inference/groups.js";
import type { EvidenceKind } from "./kind.js";

/**
 * A rule set every price, so no departure is evidence and the answer is the range of elasticity. That claims nothing,
 * so there is nothing to check, to show, or to offer to a user who has not said it.
 */
export const RULE: EvidenceKind = {
  name: "rule",
  condition: "the true elasticity lies in the range",
  usualPrice: "plain",
  withinCustomers: false,
  groupsDrawn: false,
  unlearntShare: () => 1,
  declaredRandom: false,
  groupings: groupingsOf,
  looksLike: () => false,
  check: () => [],
  picture: () => undefined,
};
