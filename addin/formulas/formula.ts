import type { EvaluationResult } from "../../shared/api/result/schema.js";
import type { Question } from "./input/question.js";
import type { FormulaWarning } from "./warnings.js";

export interface Answer extends Question {
  result: EvaluationResult;
  /** From reading the cells and from solving, gravest first. */
  warnings: FormulaWarning[];
}

/** A cell of a spilled result. It is never null, which Excel would show as 0. */
export type SpilledCell = string | number | boolean;

/** What sets one PRICING function apart from the others. */
export interface Formula<Shown> {
  /** Unless it evaluates. A search and a test's arms have no argument for new prices. */
  task?: "search" | "plan" | "arms";
  takesSeveralPolicies?: boolean;
  /** A result with no room for a warning is withheld when a serious one applies. */
  showsWarnings?: boolean;
  /** Refuses a question before it is solved. */
  check?(question: Question): void;
  show(answer: Answer): Shown;
}
