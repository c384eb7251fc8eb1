import type { LoadedFunction } from "./app.js";

interface Match {
  target: LoadedFunction;
  params: Record<string, string>;
}

/** The first of the HTTP functions that takes this method and path. */
export function matchRoute(
  functions: LoadedFunction[],
  prefix: string,
  method: string,
  path: string,
): Match | undefined {
  const segments = splitPath(path).map(decodeSegment);
  for (const target of functions.filter(({ trigger }) => trigger.methods?.includes(method))) {
    const params = matchTemplate(splitPath(`${prefix}/${target.trigger.route ?? target.name}`), segments);
    if (params) return { target, params };
  }
  return undefined;
}

/** Understands literal segments, `{name}` and a closing `{*name}`. */
function matchTemplate(template: string[], segments: string[]): Record<string, string> | undefined {
  const params: Record<string, string> = {};
  for (const [index, part] of template.entries()) {
    const [, catchAll, name] = /^\{(\*?)(\w+)\}$/.exec(part) ?? [];
    if (catchAll) return { ...params, [name]: segments.slice(index).join("/") };
    if (index >= segments.length) return undefined;
    if (name) params[name] = segments[index];
    else if (part.toLowerCase() !== segments[index].toLowerCase()) return undefined;
  }
  return template.length === segments.length ? params : undefined;
}

function splitPath(path: string): string[] {
  return path.split("/").filter(Boolean);
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
