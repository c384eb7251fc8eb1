import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";

interface FieldProps<Value> {
  label: string;
  hint?: string;
  value: Value;
  onChange: (value: Value) => void;
}

export type Option<Value> = readonly [value: Value, text: string];

interface TextProps extends FieldProps<string> {
  placeholder?: string;
  /** Shown at the end of the box, such as "%". */
  unit?: string;
  secret?: boolean;
}

export function TextField({ label, hint, value, onChange, placeholder, unit, secret }: TextProps): JSX.Element {
  return (
    <Field label={label} hint={hint}>
      {(names) => (
        <span class="box" data-unit={unit}>
          <input
            {...names}
            {...(secret ? { type: "password" } : { type: "text" })}
            autocomplete="off"
            spellcheck={false}
            placeholder={placeholder}
            value={value}
            onInput={(event) => onChange(event.currentTarget.value)}
          />
        </span>
      )}
    </Field>
  );
}

/** `name` is for a screen reader, where the label makes sense only beside its neighbour. */
export function SelectField<Value extends string>(
  props: FieldProps<Value> & { options: Option<Value>[]; question?: string; name?: string },
): JSX.Element {
  const { label, hint, question, name, value, onChange, options } = props;
  return (
    <Field {...{ label, hint, question }}>
      {(names) => (
        <span class="box select">
          <select
            {...names}
            aria-label={name}
            value={value}
            onChange={(event) => onChange(event.currentTarget.value as Value)}
          >
            {options.map(([option, text]) => (
              <option key={option} value={option}>
                {text}
              </option>
            ))}
          </select>
        </span>
      )}
    </Field>
  );
}

interface RadioListProps<Value> extends Omit<FieldProps<Value>, "value" | "hint"> {
  value?: Value;
  options: Option<Value>[];
}

export function RadioList<Value extends string>({
  label,
  value,
  onChange,
  options,
}: RadioListProps<Value>): JSX.Element {
  const group = useId();
  return (
    <fieldset class="field radios">
      <legend>{label}</legend>
      {options.map(([option, text]) => (
        <label key={option} class="check">
          <input type="radio" name={group} checked={option === value} onChange={() => onChange(option)} />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

export function Checkbox({ label, hint, value, onChange }: FieldProps<boolean>): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>
        {label} {hint && <span class="hint">{hint}</span>}
      </span>
    </label>
  );
}

interface CheckListProps extends FieldProps<string[]> {
  /** Each option's text is a remark on it. */
  options: Option<string>[];
}

/** Chooses any number of names, and gives them in the order of the options. */
export function CheckList({ label, hint, value, onChange, options }: CheckListProps): JSX.Element {
  const toggle = (toggled: string, checked: boolean): void =>
    onChange(options.map(([name]) => name).filter((name) => (name === toggled ? checked : value.includes(name))));
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      {hint && <p class="hint">{hint}</p>}
      <div class="check-list">
        {options.map(([name, remark]) => (
          <Checkbox
            key={name}
            label={name}
            hint={remark}
            value={value.includes(name)}
            onChange={(on) => toggle(name, on)}
          />
        ))}
      </div>
    </fieldset>
  );
}

interface LabelledProps {
  label: string;
  hint?: string;
  /** Stands above the control, where a hint stands below it. */
  question?: string;
  children: (names: { id: string; "aria-describedby"?: string }) => ComponentChildren;
}

function Field({ label, hint, question, children }: LabelledProps): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {question && (
        <p class="question" id={`${id}-question`}>
          {question}
        </p>
      )}
      {children({ id, "aria-describedby": question ? `${id}-question` : hint && `${id}-hint` })}
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}
