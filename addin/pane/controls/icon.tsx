import type { JSX } from "preact";

const CIRCLE = "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15z";

/** Outlines on a 20 by 20 grid. */
const PATHS = {
  chevron: "m7.5 4.5 5.5 5.5-5.5 5.5",
  close: "m5 5 10 10M15 5 5 15",
  download: "M10 3v10M6 9.5l4 4 4-4M4 16.5h12",
  error: `${CIRCLE}M10 6v5M10 13.6v.4`,
  file: "M5.5 2.5h6l4 4v10a1 1 0 0 1-1 1h-9a1 1 0 0 1-1-1v-13a1 1 0 0 1 1-1zM11.5 2.5v4h4M7.5 11h5M7.5 14h5",
  info: `${CIRCLE}M10 9v5M10 6v.4`,
  settings: "M3 6h7M14 6h3M3 14h3M10 14h7M12 4a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM8 12a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  success: `${CIRCLE}M6.8 10.2l2.2 2.2 4.2-4.6`,
  table:
    "M4.5 3.5h11a1 1 0 0 1 1 1v11a1 1 0 0 1-1 1h-11a1 1 0 0 1-1-1v-11a1 1 0 0 1 1-1zM3.5 8h13M3.5 12.3h13M8 3.5v13",
  warning: "M10 3 2.5 16.5h15zM10 8v4M10 14.1v.3",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
