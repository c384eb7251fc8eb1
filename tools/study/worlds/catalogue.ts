import { BASIC } from "./basic.js";
import { CALENDARS } from "./calendars.js";
import { HELD_OUT } from "./held-out.js";
import { MODELS } from "./models.js";
import { REAL } from "./real.js";
import { RESPONSES } from "./responses.js";
import { SHAPES } from "./shapes.js";
import { TARIFFS } from "./tariffs.js";
import { TUNED } from "./tuned.js";
import { PRICINGS, type Scenario } from "./world.js";

const FAMILIES = {
  basic: BASIC,
  models: MODELS,
  tariffs: TARIFFS,
  calendars: CALENDARS,
  real: REAL,
  tuning: TUNED,
  shapes: SHAPES,
  responses: RESPONSES,
};

/** The worlds in view while the method is designed. */
const DEVELOPMENT: Record<string, Scenario> = Object.assign({}, ...Object.values(FAMILIES));
export const SCENARIOS: Record<string, Scenario> = { ...DEVELOPMENT, ...HELD_OUT };

/** Names that stand for several development worlds: each family, and each kind of pricing after `priced:`. */
export const GROUPS: Record<string, string[]> = Object.fromEntries([
  ...Object.entries(FAMILIES).map(([name, family]) => [name, Object.keys(family)]),
  ...PRICINGS.map((pricing) => [
    `priced:${pricing}`,
    Object.keys(DEVELOPMENT).filter((name) => DEVELOPMENT[name].pricing === pricing),
  ]),
]);

/** The worlds that these names and groups stand for. With none, all the development worlds, or all the held-out ones. */
export function chooseWorlds(names: string[] | undefined, heldOut: boolean): string[] {
  const known = Object.keys(heldOut ? HELD_OUT : DEVELOPMENT);
  const chosen = names?.flatMap((name) => GROUPS[name] ?? [name]) ?? known;
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new RangeError(`There is no world named "${unknown}". Choose from: ${known.join(", ")}.`);
  return [...new Set(chosen)];
}
