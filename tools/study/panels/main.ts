// npm run study:panels [-- PART... --draws N --worlds a,b]: how changes over time, instruments and shelves are read.
import { parseArgs } from "node:util";
import { coverage } from "./coverage.js";
import { PANEL_WORLDS } from "./worlds.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { draws: { type: "string", default: "200" }, worlds: { type: "string" } },
});
const draws = Number(values.draws);
const chosen = <World>(worlds: Record<string, World>): [string, World][] =>
  Object.entries(worlds).filter(([name]) => values.worlds?.split(",").includes(name) ?? true);

const PARTS: Record<string, () => Promise<string>> = {
  worlds: () => coverage(chosen(PANEL_WORLDS), draws),
};
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  if (!(part in PARTS))
    throw new RangeError(`There is no part named "${part}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  console.log(`${await PARTS[part]()}\n`);
}
