import type { ComponentChildren, JSX } from "preact";
import { Icon, type IconName } from "./icon.js";

interface ButtonProps {
  look?: "primary" | "subtle" | "link";
  icon?: IconName;
  /** Names a button that shows only its icon. */
  label?: string;
  disabled?: boolean;
  /** Without it, the button submits its form. */
  onClick?: () => void;
  children?: ComponentChildren;
}

export function Button({ look, icon, label, disabled, onClick, children }: ButtonProps): JSX.Element {
  // A truly disabled button would drop the keyboard's focus in the middle of a task.
  const click = (event: Event): void => (disabled ? event.preventDefault() : onClick?.());
  return (
    <button
      type={onClick ? "button" : "submit"}
      class={`button ${look ?? ""}`}
      aria-label={label}
      title={label}
      aria-disabled={disabled}
      onClick={click}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
