import type { ComponentChildren, JSX } from "preact";
import { Icon } from "./icon.js";

interface FoldProps {
  title: string;
  /** Says what is inside while it is closed. */
  aside?: string;
  children: ComponentChildren;
}

export function Fold({ title, aside, children }: FoldProps): JSX.Element {
  return (
    <details class="fold">
      <summary>
        <Icon name="chevron" />
        <span class="fold-title">{title}</span>
        {aside && <span class="fold-aside">{aside}</span>}
      </summary>
      <div class="stack">{children}</div>
    </details>
  );
}
