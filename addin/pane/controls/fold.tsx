import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Icon } from "./icon.js";

interface FoldProps {
  title: string;
  /** Says what is inside while it is closed. */
  aside?: string;
  /** Opens it on turning true. Only the user closes it. */
  opens?: boolean;
  onToggle?: (isOpen: boolean) => void;
  children: ComponentChildren;
}

export function Fold({ title, aside, opens, onToggle, children }: FoldProps): JSX.Element {
  const details = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => {
    if (opens) details.current!.open = true;
  }, [opens]);
  return (
    <details ref={details} class="fold" onToggle={() => onToggle?.(details.current!.open)}>
      <summary>
        <Icon name="chevron" />
        <span class="fold-title">{title}</span>
        {aside && <span class="fold-aside">{aside}</span>}
      </summary>
      <div class="stack">{children}</div>
    </details>
  );
}
