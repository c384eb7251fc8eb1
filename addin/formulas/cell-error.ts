import { toErrorBody } from "../../shared/errors.js";
import { inFormulaTerms } from "./wording.js";

/** Faults that are not in the formula's arguments. */
const UNAVAILABLE =
  /^(service|key|job|worker)-|^(withheld|cancelled|internal-error|newer-format|damaged-settings|wrong-service)$/;

/** Only #VALUE! and #N/A can carry a message, and only in Excel's own kind of error. */
export function toCellError(thrown: unknown): CustomFunctions.Error {
  const { code, message } = toErrorBody(thrown).error;
  const { notAvailable, invalidValue } = CustomFunctions.ErrorCode;
  return new CustomFunctions.Error(UNAVAILABLE.test(code) ? notAvailable : invalidValue, inFormulaTerms(message));
}
