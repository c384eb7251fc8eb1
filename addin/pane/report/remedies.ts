import type { Warning } from "../../../shared/api/result/schema.js";
import { speltResult } from "../../../shared/api/result/spelling.js";
import type { Notice } from "../../../shared/report/index.js";
import { allWarnings } from "../../../shared/report/notices.js";
import { changeRoles, changeSituation } from "../data/history.js";
import { PANE_DIALECT } from "../dialect.js";
import type { Pane } from "../pane.js";
import type { Outcome } from "../run/outcome.js";
import { chooseFeatures, chosenFeatures } from "../setup/features.js";
import { parseNumber } from "../setup/numbers.js";
import type { Setup } from "../setup/setup.js";

/** A change to the set-up that answers a warning. The run is then repeated. */
export interface Remedy {
  label: string;
  apply(): void;
}

type Found = Warning & { column?: string };
type Offer = (warning: Found, pane: Pane) => Remedy | Remedy[] | false | undefined;

const leaveOut = (warning: Found, pane: Pane): Remedy => {
  const columns = columnsIn(warning);
  const label = columns.length === 1 ? `Leave out "${columns[0]}"` : "Leave them out";
  return { label, apply: () => changeFeatures(pane, (chosen) => chosen.filter((name) => !columns.includes(name))) };
};

/** The reader gives one code both when it leaves a column out and when it uses it as asked. */
const toggle: Offer = (warning, pane) => {
  const [column] = columnsIn(warning);
  const { setup, history } = pane.state;
  if (chosenFeatures(setup, history!.proposal).includes(column)) return leaveOut(warning, pane);
  return {
    label: `"${column}" was known before the offer`,
    apply: () => changeFeatures(pane, (chosen) => [...chosen, column]),
  };
};

const setting =
  (label: string, changes: Parameters<Pane["changeSetup"]>[0]): Offer =>
  (_, pane) => ({ label, apply: () => pane.changeSetup(changes) });

/** By the warning's code. One that only the user's data can mend has none. */
const OFFERS: Record<string, Offer> = {
  "cost-unused": setting("Judge by profit", { measure: "profit" }),
  "answer-would-settle": setting("The prices were set at random", { pricesSetBy: "test" }),
  "read-as-test": setting("Chance chose who got which price", { pricesSetBy: "test" }),
  "schedule-undeclared": (_, pane) => {
    const { setup } = pane.state;
    const answer = (label: string, pricesSetBy: Setup["pricesSetBy"]): Remedy => ({
      label,
      apply() {
        if (setup.situation !== "changes") changeSituation(pane, "changes", setup.policyKind);
        pane.changeSetup({ pricesSetBy });
      },
    });
    return [answer("Yes, they were planned", "schedule"), answer("No, or I do not know", "unknown")];
  },
  "test-not-random": setting("I am not sure that they were random", { pricesSetBy: undefined }),
  "protected-not-used": (warning, pane) =>
    warning.severity === "caution" && setting("Allow it", { allowProtected: "yes" })(warning, pane),
  "feature-gives-outcome-away": leaveOut,
  "columns-foretell-sale": leaveOut,
  "columns-follow-price": leaveOut,
  "price-part": leaveOut,
  "outcome-leak": toggle,
  "repeated-id": ({ column }, pane) => ({
    label: `"${column}" is the customer`,
    apply: () => changeRoles(pane, { customerId: column }),
  }),
  "arms-differ": (warning, pane) => {
    const [column] = columnsIn(warning);
    if (warning.severity !== "serious") return undefined;
    const isStratum = column === pane.state.setup.stratum;
    // Two things that were drawn in pairs leave too few arms within either, so the price is judged as a range.
    const held = {
      label: `"${column}" was drawn too: hold it still`,
      apply: () => pane.changeSetup({ policyKind: "sweep", ...(isStratum && { stratum: "" }) }),
    };
    if (isStratum) return held;
    const within = {
      label: `Prices were drawn within each "${column}"`,
      apply: () => changeRoles(pane, { stratum: column }),
    };
    const after = { ...leaveOut(warning, pane), label: `"${column}" came after the draw` };
    return warning.values?.isDate ? within : [within, held, after];
  },
  "hidden-rows": ({ message }, pane) => {
    const { skipHiddenRows } = pane.state.setup;
    const label = skipHiddenRows ? "Use every row" : "Use visible rows only";
    return (
      message.includes(pane.state.history!.name) && {
        label,
        apply: () => pane.changeSetup({ skipHiddenRows: !skipHiddenRows }),
      }
    );
  },
  "best-at-edge": ({ values }, pane) => {
    const { setup } = pane.state;
    const isRise = values?.change === "rise";
    const end = isRise ? "sweepTo" : "sweepFrom";
    const further = (): string =>
      String(
        Number(
          (parseNumber(setup[end], end, "%") + (isRise ? 2 : -2) * parseNumber(setup.sweepStep, "Step", "%")).toFixed(
            2,
          ),
        ),
      );
    return (
      setup.policyKind === "sweep" && {
        label: `Try a larger ${isRise ? "rise" : "cut"}`,
        apply: () => pane.changeSetup({ [end]: further() }),
      }
    );
  },
};

function columnsIn({ column, values }: Found): string[] {
  return [column ?? values?.column ?? values?.columns ?? []].flat().map(String);
}

function changeFeatures(pane: Pane, change: (chosen: string[]) => string[]): void {
  const { setup, history } = pane.state;
  pane.changeSetup(chooseFeatures(change(chosenFeatures(setup, history!.proposal)), setup, history!.proposal));
}

/** The remedies for a notice of a report. A report of an earlier set-up offers none, as it may no longer apply. */
export function remediesFor({ text }: Notice, pane: Pane, outcome: Outcome): Remedy[] {
  if (outcome.setup !== pane.state.setup || !pane.state.history) return [];
  const warnings: Found[] = allWarnings(speltResult(outcome.result, PANE_DIALECT), outcome.record.context.reading);
  const warning = warnings.find(({ message }) => text.includes(message));
  return [(warning && OFFERS[warning.code]?.(warning, pane)) || []].flat();
}
