import type { ComponentChildren, JSX } from "preact";
import { Button } from "./button.js";
import { Icon } from "./icon.js";

export type Tone = "info" | "success" | "warning" | "error";

interface MessageProps {
  tone: Tone;
  /** Has a screen reader announce it when it appears. */
  live?: boolean;
  /** Gives it a button that closes it. */
  onClose?: () => void;
  children: ComponentChildren;
}

export function Message({ tone, live, onClose, children }: MessageProps): JSX.Element {
  return (
    <div class={`message ${tone}`} role={live ? (tone === "error" ? "alert" : "status") : undefined}>
      <Icon name={tone} />
      <div class="message-body">{children}</div>
      {onClose && <Button look="subtle" icon="close" label="Close" onClick={onClose} />}
    </div>
  );
}
