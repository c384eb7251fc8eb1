import type { PricesSetBy } from "../model/price-setting.js";
import type { EvidenceKind } from "./kind.js";
import { RULE } from "./rule.js";
import { TEST } from "./test.js";
import { UNKNOWN } from "./unknown.js";

export type { EvidenceKind };

export const EVIDENCE: Record<PricesSetBy, EvidenceKind> = { unknown: UNKNOWN, rule: RULE, test: TEST };
