import type { ComponentChildren, JSX } from "preact";
import { Icon } from "./icon.js";

export type Tone = "info" | "success" | "warning" | "error";

interface MessageProps {
  tone: Tone;
  /** Has a screen reader announce it when it appears. */
  live?: boolean;
  children: ComponentChildren;
}

export function Message({ tone, live, children }: MessageProps): JSX.Element {
  return (
    <div class={`message ${tone}`} role={live ? (tone === "error" ? "alert" : "status") : undefined}>
      <Icon name={tone} />
      <div class="message-body">{children}</div>
    </div>
  );
}
