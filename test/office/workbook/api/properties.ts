import { invalidArgument } from "../host-error.js";

export const isBoolean = (value) => typeof value === "boolean";
export const isColor = (value) => /^#[0-9a-f]{6}$/i.test(value);
export const isText = (value) => typeof value === "string" && value.length <= 255;
export const between = (low, high) => (value) => typeof value === "number" && value >= low && value <= high;
export const oneOf =
  (...allowed) =>
  (value) =>
    allowed.includes(value);

/** An object of write-only properties, each checked by its rule and then handed to `store`. */
export function properties(className, rules, store, members = {}) {
  const target = { className, ...members };
  for (const [name, accepts] of Object.entries(rules)) {
    Object.defineProperty(target, name, {
      set(value) {
        if (!accepts(value)) throw invalidArgument(`${className}.${name} cannot be ${JSON.stringify(value)}`);
        store(name, value);
      },
    });
  }
  return target;
}
