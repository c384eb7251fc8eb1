// npm run study:panels [-- PART... --draws N --worlds a,b --set JSON]: how changes over time, instruments and shelves are read.
import { parseArgs } from "node:util";
import { PANEL_TUNING } from "../../../shared/panel/tuning.js";
import { coverage } from "./coverage.js";
import { files } from "./files.js";
import { HELD_OUT } from "./held-out.js";
import { realWorlds } from "./real.js";
import { SHELVES } from "./shelf.js";
import { shelves } from "./shelves.js";
import { PANEL_WORLDS } from "./worlds.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    draws: { type: "string", default: "200" },
    worlds: { type: "string" },
    set: { type: "string", default: "{}" },
  },
});
Object.assign(PANEL_TUNING, JSON.parse(values.set));
const draws = Number(values.draws);
const chosen = <World>(worlds: Record<string, World>): [string, World][] =>
  Object.entries(worlds).filter(([name]) => values.worlds?.split(",").includes(name) ?? true);

const PARTS: Record<string, () => Promise<string>> = {
  worlds: () => coverage(chosen(PANEL_WORLDS), draws),
  real: () => coverage(chosen(realWorlds()), draws),
  "held-out": () => coverage(chosen(HELD_OUT), draws),
  files,
  shelves: () => shelves(chosen(SHELVES), draws / 2),
};
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  if (!(part in PARTS))
    throw new RangeError(`There is no part named "${part}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  console.log(`${await PARTS[part]()}\n`);
}
