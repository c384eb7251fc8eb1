import { webDarkTheme, webLightTheme } from "@fluentui/tokens";

const systemDark = matchMedia("(prefers-color-scheme: dark)");

/** Gives the page Fluent's design tokens as CSS variables, in Office's theme or else the system's. */
export function followTheme(): void {
  applyTheme();
  systemDark.addEventListener("change", applyTheme);
  // Excel raises no event when its theme changes, but the user has to leave the pane to change it.
  addEventListener("focus", applyTheme);
}

function applyTheme(): void {
  const dark = isOfficeDark() ?? systemDark.matches;
  const { style } = document.documentElement;
  style.colorScheme = dark ? "dark" : "light";
  for (const [token, value] of Object.entries(dark ? webDarkTheme : webLightTheme)) {
    style.setProperty(`--${token}`, String(value));
  }
}

function isOfficeDark(): boolean | undefined {
  const background = officeBackground()?.match(/^#?(\w\w)(\w\w)(\w\w)$/);
  if (!background) return undefined;
  const [red, green, blue] = background.slice(1).map((digits) => parseInt(digits, 16));
  return (red + green + blue) / 3 < 128;
}

function officeBackground(): string | undefined {
  try {
    return Office.context.officeTheme.bodyBackgroundColor;
  } catch {
    // There is no Office here, or it is a version that does not tell its theme.
    return undefined;
  }
}
