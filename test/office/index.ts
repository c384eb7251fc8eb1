export { launchBrowser } from "../../tools/browser/launch.js";
export { openExcel, type Excel } from "./excel.js";
export { errorCell, reference } from "./formulas.js";
export { openPlainBrowser, type Tab } from "./tab.js";
