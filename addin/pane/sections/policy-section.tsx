import type { JSX } from "preact";
import { Button } from "../controls/button.js";
import { CheckList, SelectField, TextField } from "../controls/fields.js";
import { FileButton } from "../controls/file-button.js";
import { Fold } from "../controls/fold.js";
import { Message } from "../controls/message.js";
import { Step } from "../controls/step.js";
import { takeCustomers } from "../data/customers.js";
import { changeKind } from "../data/history.js";
import type { History } from "../data/read-data.js";
import { hasDecimalComma } from "../locale.js";
import type { Pane } from "../pane.js";
import { CONTROLLED, isStated } from "../setup/entry-fields.js";
import { doubtPercents } from "../setup/policies.js";
import type { PolicyKind } from "../setup/setup.js";
import { situationOf, SITUATIONS } from "../setup/situations.js";
import { bind } from "./bind.js";
import { CheckFields } from "./check-fields.js";
import { CostFields } from "./cost-fields.js";
import { EntryControls } from "./entry-controls.js";
import { columnOptions } from "./role-fields.js";
import { SavedRule } from "./saved-rule.js";
import { SourceCard } from "./source-card.js";

interface Props {
  pane: Pane;
  history: History;
}

/** Each kind of prices to try, with what it asks for. */
const KINDS: Record<PolicyKind, { label: string; Fields?: (props: Props) => JSX.Element }> = {
  arms: { label: "The prices that were tested" },
  sweep: { label: "A range of price changes", Fields: SweepFields },
  percent: { label: "A percentage", Fields: PercentFields },
  amount: { label: "An amount", Fields: AmountFields },
  price: { label: "One price for everyone", Fields: PriceFields },
  columns: { label: "Columns of new prices", Fields: NewPriceFields },
  customers: { label: "Other customers", Fields: CustomerFields },
  search: { label: "The best prices it can find", Fields: SearchFields },
  rule: { label: "A saved rule", Fields: RuleFields },
  check: { label: "Did it work? A change that we made", Fields: CheckFields },
};

export function PolicySection({ pane, history }: Props): JSX.Element {
  const { setup } = pane.state;
  const [situation, { Fields }] = [situationOf(setup), KINDS[setup.policyKind]];
  const kinds = [...new Set([...SITUATIONS[situation].kinds, setup.policyKind])];
  return (
    <Step number={2} title={situation === "plan" ? "The change to test" : "Prices to try"}>
      <SelectField
        label="Try"
        options={kinds.map((kind) => [kind, KINDS[kind].label])}
        value={setup.policyKind}
        onChange={(kind) => changeKind(pane, kind)}
      />
      {Fields && <Fields pane={pane} history={history} />}
      {situation === "plan" && <PlanFields pane={pane} />}
      <EntryControls pane={pane} place="question" />
      <CostFields pane={pane} />
    </Step>
  );
}

function PlanFields({ pane }: { pane: Pane }): JSX.Element {
  return (
    <>
      <EntryControls pane={pane} place="plan" only={({ name }) => name === "trueElasticity"} />
      <Fold title="Test settings">
        <EntryControls pane={pane} place="plan" only={({ name }) => name !== "trueElasticity"} />
      </Fold>
    </>
  );
}

function SearchFields({ pane }: Props): JSX.Element {
  const stated = CONTROLLED.filter(
    (entry) => entry.control.place === "guardrails" && isStated(pane.state.setup, entry),
  );
  return (
    <>
      <EntryControls pane={pane} place="search" />
      <Fold title="More limits" aside={stated.length > 0 ? `${stated.length} set by you` : undefined}>
        <EntryControls pane={pane} place="guardrails" />
      </Fold>
    </>
  );
}

function RuleFields({ pane }: Props): JSX.Element {
  return (
    <>
      <SavedRule pane={pane} />
      {pane.state.setup.situation !== "plan" && (
        <p class="hint">Run judges it. Use later rows than those it was found in, or it will look too good.</p>
      )}
    </>
  );
}

function SweepFields({ pane }: Props): JSX.Element {
  return (
    <div class="columns">
      <TextField label="From" unit="%" {...bind(pane, "sweepFrom")} />
      <TextField label="To" unit="%" {...bind(pane, "sweepTo")} />
    </div>
  );
}

function PercentFields({ pane }: Props): JSX.Element {
  const doubt = doubtPercents(pane.state.setup);
  return (
    <>
      <TextField
        label="Price change"
        unit="%"
        hint={pane.state.setup.situation === "plan" ? undefined : "One, or several to compare: -5, 5, 10"}
        {...bind(pane, "percents")}
      />
      {doubt && (
        <Message tone="warning" live>
          {doubt}
        </Message>
      )}
    </>
  );
}

function AmountFields({ pane }: Props): JSX.Element {
  return (
    <TextField
      label="Amount"
      hint={`Added to every price. One, or several to compare: ${hasDecimalComma() ? "-2; 2,5" : "-2, 2.5"}`}
      {...bind(pane, "amounts")}
    />
  );
}

function PriceFields({ pane }: Props): JSX.Element {
  return <TextField label="New price" hint="One, or several to compare." {...bind(pane, "prices")} />;
}

function NewPriceFields({ pane, history }: Props): JSX.Element {
  const { price, demand } = pane.state.setup;
  const columns = history.proposal.columns.filter(
    ({ name, kind }) => kind === "number" && name !== price && name !== demand,
  );
  return (
    <CheckList
      label="New prices"
      hint={
        columns.length > 0
          ? "Each column is one set of prices to try."
          : "The data has no other column of numbers. Add one."
      }
      options={columns.map(({ name }) => [name, ""])}
      {...bind(pane, "newPrices")}
    />
  );
}

function CustomerFields({ pane }: Props): JSX.Element {
  const { customers, setup, task } = pane.state;
  const disabled = task !== undefined;
  return (
    <>
      {customers ? (
        <SourceCard data={customers} />
      ) : (
        <p class="hint">They need the same details as the past offers, and the price that you would offer.</p>
      )}
      {pane.inExcel ? (
        <Button icon="table" disabled={disabled} onClick={() => takeCustomers(pane)}>
          Use selected customers
        </Button>
      ) : (
        <FileButton disabled={disabled} onFile={(file) => takeCustomers(pane, file)}>
          Choose their file
        </FileButton>
      )}
      {customers && (
        <SelectField
          label="Their price"
          options={columnOptions(customers.table, setup.customersPrice)}
          {...bind(pane, "customersPrice")}
        />
      )}
    </>
  );
}
