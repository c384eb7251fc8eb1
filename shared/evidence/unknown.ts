import { groupingsOf } from "../inference/groups.js";
import type { EvidenceKind } from "./kind.js";
import { salesByDeparture } from "./picture.js";

/**
 * Nobody knows why prices differed. The logging policy is learnt as far as it can be, and only departures from it count.
 * A share of those is taken for rule all the same, and a short history may hide a rule altogether.
 */
export const UNKNOWN: EvidenceKind = {
  name: "unknown",
  condition: "everything that drove the past prices is in the data",
  usualPrice: "learnt",
  withinCustomers: true,
  groupsDrawn: false,
  unlearntShare: ({ likely }) => likely,
  declaredRandom: false,
  groupings: groupingsOf,
  looksLike: () => false,
  check: () => [],
  picture: salesByDeparture,
};
