import { describeWeights } from "../diagnostics/balance.js";
import { worthByPosition } from "../diagnostics/extrapolation.js";
import { findLeakIn } from "../diagnostics/leaks.js";
import { weighSpan } from "../inference/question.js";
import { spanGram, spanTimes, spanTransposeTimes } from "../linalg/spans.js";
import { writeEncoded } from "../model/encoding.js";
import { scaleFactor, sumTargetFactor, writeHistoryFactor, writeTargetFactor } from "../model/factor.js";
import { glmLoss } from "../model/glm.js";
import { expectedOf } from "../model/prediction.js";
import { fitStandardiser } from "../model/standardiser.js";
import { writeBasis } from "../model/usual-price/basis.js";
import { binHistory } from "../model/usual-price/inputs.js";
import { fitKeys } from "../model/usual-price/keys.js";
import { tunePenalties } from "../model/usual-price/learners.js";
import { fittedAndLeftOut, writeResiduals } from "../model/usual-price/plain-rule.js";
import { predictSpan } from "../model/usual-price/predict.js";
import { momentsOf } from "../model/usual-price/ridge.js";
import { fitFold } from "../model/usual-price/stack.js";
import { termsAlong, writeOrder } from "../model/usual-price/terms.js";
import { nearestPairs } from "../model/usual-price/matched-pairs.js";
import { byPairs } from "../model/usual-price/unlearnt.js";
import { solve } from "../solver/index.js";
import type { Job } from "../threads.js";

/** Every job. A function cannot be sent to another thread, so its position here is. */
export const JOBS: readonly Job<never, unknown>[] = [
  ...[spanTimes, spanTransposeTimes, spanGram],
  ...[fitStandardiser, writeEncoded],
  // The usual price: the plain rule, then the stack.
  ...[writeOrder, termsAlong, momentsOf, writeResiduals, fittedAndLeftOut],
  ...[binHistory, fitKeys, writeBasis, tunePenalties, fitFold, nearestPairs, byPairs, predictSpan],
  // The reference and the kernel.
  ...[glmLoss, expectedOf, writeHistoryFactor, scaleFactor],
  // Each policy, and the review.
  ...[writeTargetFactor, sumTargetFactor, weighSpan, solve, describeWeights, worthByPosition, findLeakIn],
];
