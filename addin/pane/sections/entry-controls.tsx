import type { JSX } from "preact";
import type { PanePlace } from "../../../shared/api/options/entry.js";
import { toPercent } from "../../../shared/api/options/percent.js";
import { SelectField, TextField } from "../controls/fields.js";
import { local } from "../locale.js";
import type { Pane } from "../pane.js";
import { CONTROLLED, type ControlledEntry, fieldsOf, textsOf } from "../setup/entry-fields.js";
import { chosenFeatures } from "../setup/features.js";
import { Lines } from "./lines.js";
import { RoleField, SeveralColumnsField } from "./role-fields.js";

interface Props {
  pane: Pane;
  entry: ControlledEntry;
}

const YES_OR_NO = { yes: "Yes", no: "No" };

interface PlaceProps {
  pane: Pane;
  place: PanePlace;
  /** Which of the place's entries apply now. By default all. */
  only?: (entry: ControlledEntry) => boolean;
  /** What they show while nothing is stated, where that means something else than it usually does. */
  unset?: string;
}

/** The controls of the roles and options that stand in one place. */
export function EntryControls({ pane, place, only = () => true, unset }: PlaceProps): JSX.Element {
  const controls = CONTROLLED.filter((entry) => entry.control.place === place && only(entry))
    .map((entry) => (unset ? { ...entry, control: { ...entry.control, unset } } : entry))
    .map((entry) => ({
      control: entry.control,
      field: <EntryControl key={entry.name} pane={pane} entry={entry} />,
    }));
  return <Lines controls={controls} />;
}

function EntryControl(props: Props): JSX.Element {
  const { name, value } = props.entry;
  if (name === "breakdown") return <BreakdownList {...props} />;
  switch (value.kind) {
    case "column":
      return value.several ? <SeveralColumnsField {...props} /> : <RoleField {...props} />;
    case "choice":
      return <ChoiceList {...props} choices={value.choices} />;
    case "boolean":
      return <ChoiceList {...props} choices={YES_OR_NO} />;
    case "range":
      return <RangeBoxes {...props} />;
    case "number":
    case "share":
    case "multiplier":
    case "numbers":
    case "text":
    case "texts":
      return <Box {...props} />;
  }
}

function BreakdownList({ pane, entry }: Props): JSX.Element {
  const { setup, history } = pane.state;
  const details = history ? chosenFeatures(setup, history.proposal) : [];
  const names = [...new Set([setup.product, setup.market, ...details, setup.breakdown])].filter((name) => name !== "");
  return (
    <SelectField<string>
      label={entry.control.label}
      options={[["", "Nothing"], ...names.map((name) => [name, name] as const)]}
      value={setup.breakdown}
      onChange={(breakdown) => pane.changeSetup({ breakdown })}
    />
  );
}

/** While nothing is stated it shows the control's `unset`, or else the default's label. */
function ChoiceList({ pane, entry, choices }: Props & { choices: Record<string, string> }): JSX.Element {
  const { label, hint } = entry.control;
  const initial = typeof entry.default === "boolean" ? (entry.default ? "yes" : "no") : String(entry.default ?? "");
  const unset = entry.control.unset ?? (initial ? undefined : "Automatic");
  const listed = Object.entries(choices).filter(([, text]) => text !== unset);
  const [stated] = textsOf(pane.state.setup, entry);
  return (
    <SelectField<string>
      {...{ label, hint }}
      options={unset ? [["", unset], ...listed] : listed}
      value={listed.some(([choice]) => choice === stated) ? stated : unset ? "" : initial}
      onChange={(choice) => pane.changeSetup({ [entry.name]: choice || undefined })}
    />
  );
}

function Box({ pane, entry }: Props): JSX.Element {
  const { label, hint, unset } = entry.control;
  const isShare = entry.value.kind === "share";
  const initial = isShare && entry.default !== undefined ? toPercent(Number(entry.default)) : entry.default;
  return (
    <TextField
      label={label}
      hint={hint && local(hint)}
      unit={isShare || entry.value.kind === "multiplier" ? "%" : undefined}
      placeholder={local(unset ?? initial?.toString() ?? "")}
      value={textsOf(pane.state.setup, entry)[0]}
      onChange={(text) => pane.changeSetup({ [entry.name]: text })}
    />
  );
}

function RangeBoxes({ pane, entry }: Props): JSX.Element {
  const { label, hint } = entry.control;
  const texts = textsOf(pane.state.setup, entry);
  return (
    <div class="field">
      <div class="columns">
        {fieldsOf(entry).map((field, end) => (
          <TextField
            key={field}
            label={`${label} ${end === 0 ? "from" : "to"}`}
            value={texts[end]}
            onChange={(text) => pane.changeSetup({ [field]: text })}
          />
        ))}
      </div>
      {hint && <p class="hint">{local(hint)}</p>}
    </div>
  );
}
