import type { LoadedFunction } from "./app.js";

export interface Match {
  target: LoadedFunction;
  params: Record<string, string>;
}

/** The HTTP functions whose route fits the path, whatever their methods, in the order given. */
export function matchRoutes(functions: LoadedFunction[], routePrefix: string, path: string): Match[] {
  const segments = splitPath(path).map(decodeSegment);
  return functions.flatMap((target) => {
    const params = matchTemplate(splitPath(`${routePrefix}/${target.trigger.route ?? target.name}`), segments);
    return params ? [{ target, params }] : [];
  });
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
