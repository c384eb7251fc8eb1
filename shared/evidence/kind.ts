import type { Finding } from "../diagnostics/findings.js";
import type { Grounds } from "../inference/fitted-history.js";
import type { Design, PriceSetting } from "../model/price-setting.js";
import type { Picture, Pictured } from "./picture.js";

/**
 * One reason why past prices differed. It shapes the uncertainty set of the one minimax problem: `Design` says what the
 * weights balance, and `Grounds` what else is allowed for and how the noise is grouped.
 */
export interface EvidenceKind extends Design, Grounds {
  /** What must be true, in words that follow "if". */
  condition: string;
  /** Whether the rows could be of this kind, so that an answer under it is worth giving to a user who has not said so. */
  looksLike(setting: PriceSetting): boolean;
  /** Whether the rows bear out a user who has said so. */
  check(setting: PriceSetting): Iterable<Finding>;
  picture(shown: Pictured): Picture | undefined;
}
