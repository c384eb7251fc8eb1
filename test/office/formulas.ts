import { PAYLOAD_LIMIT } from "./transport.js";
import { jsonOf } from "./workbook/entry.js";

export type Platform = "windows" | "mac" | "web";

/** What the formula's cell shows: a value, a spilled grid, or an error. */
export interface Shown {
  value?: unknown;
  error?: string;
  message?: string;
}

/** Microsoft gives no figure for its error "too many cells", so the lowest that has been reported is assumed. */
const MOST_CELLS_ON_THE_WEB = 10_000;
const LONGEST_TIP_ON_A_MAC = 255;

const CATEGORY = 1;
const MESSAGES = { invoke: 1000, cancel: 1001 };
const FLAGS = { cancelable: 1, allowsErrors: 4, allowsDataTypes: 8 };
const ERROR_CODES = { 1: "#N/A", 5: "#DIV/0!", 6: "#NUM!", 7: "#VALUE!", 8: "#NULL!", 9: "#NAME?", 10: "#NAME?" };

/** A cell that holds an error such as #N/A. A blank cell is null. */
export function errorCell(code: string) {
  return { type: "CustomFunctionError", code };
}

/** An argument that is a range in a sheet, not a computed array. */
export function reference(address: string, cells: unknown[][]) {
  return { address, cells };
}

/** Excel's side of custom functions. Like Excel, it knows only what functions.json declares. */
export class FormulaHost {
  private nextId = 1;
  private metadata;
  private readonly waiting = new Map<number, (shown: Shown) => void>();
  private announceReady!: () => void;
  private readonly ready = new Promise<void>((resolve) => (this.announceReady = resolve));

  constructor(
    private readonly pageUrl: URL,
    private readonly platform: Platform,
    private readonly send: (category: number, type: number, json: string) => Promise<void>,
    private readonly hasDataTypes: boolean,
  ) {}

  private get takesDataTypes() {
    return this.hasDataTypes && this.metadata.allowCustomDataForDataTypeAny;
  }

  /** These are the requests that office.js makes by itself, to start the runtime and to hand results back. */
  handles({ ObjectPaths }) {
    return Object.values<{ Name: string }>(ObjectPaths).some(({ Name }) =>
      /\.(CustomFunctions|AddinInternalService|AppRuntimeService)$/.test(Name),
    );
  }

  execute({ Actions }) {
    for (const { Name, ArgumentInfo } of Actions) {
      if (Name === "_SetOsfControlContainerReadyForCustomFunctions") this.announceReady();
      if (Name !== "SetInvocationArrayResults") continue;
      for (const [id, succeeded, value, code] of ArgumentInfo.Arguments[0]) {
        this.waiting.get(id)?.(succeeded ? { value: display(value) } : displayError(code, this.tip(value)));
      }
    }
    return { Results: Actions.map(({ Id }) => ({ ActionId: Id, Value: null })) };
  }

  async call(name: string, args: unknown[]): Promise<Shown> {
    return (await this.start(name, args)).shown;
  }

  async start(name: string, args: unknown[]) {
    await this.ready;
    this.metadata ??= await (await fetch(new URL("functions.json", this.pageUrl))).json();
    const declared = this.metadata.functions.find((candidate) => candidate.name === name);
    if (!declared) throw new Error(`functions.json has no function ${name}.`);

    const id = this.nextId++;
    const { cancelable, requiresParameterAddresses } = declared.options ?? {};
    const { allowErrorForDataTypeAny } = this.metadata;
    const values = this.passArguments(declared.parameters, args);
    const flags =
      (cancelable ? FLAGS.cancelable : 0) |
      (allowErrorForDataTypeAny ? FLAGS.allowsErrors : 0) |
      (this.takesDataTypes ? FLAGS.allowsDataTypes : 0);
    const addresses = requiresParameterAddresses ? args.map((argument) => argument?.["address"] ?? "") : null;
    const json = JSON.stringify([id, declared.id, values, null, flags, addresses]);

    const shown = new Promise<Shown>((resolve) => this.waiting.set(id, resolve));
    const cells = values.flat(2).length;
    const tooLarge = this.platform === "web" && (json.length > PAYLOAD_LIMIT || cells > MOST_CELLS_ON_THE_WEB);
    const holdsRefusedError = !allowErrorForDataTypeAny && json.includes("CustomFunctionError");
    if (tooLarge || holdsRefusedError) this.waiting.get(id)!({ error: tooLarge ? "#CALC!" : "#VALUE!" });
    else await this.send(CATEGORY, MESSAGES.invoke, json);
    return { shown, cancel: () => this.send(CATEGORY, MESSAGES.cancel, JSON.stringify({ invocationId: id })) };
  }

  /**
   * An omitted argument arrives as null. A blank cell arrives as 0 on the desktop and as null on the web.
   * A data type such as Geography, `{ entity }`, arrives as #VALUE!, unless both sides take data types.
   */
  private passArguments(parameters, args: unknown[]) {
    const repeats = parameters.at(-1).repeating;
    if (args.length > parameters.length && !repeats) throw new Error("Excel would refuse so many arguments.");
    const blank = this.platform === "web" ? null : 0;
    const pass = (argument, { dimensionality }) => {
      if (argument === undefined || argument === null) return null;
      const cells = argument.cells ?? (Array.isArray(argument) ? argument : [[argument]]);
      const plain = (cell) => (cell?.entity ? errorCell("#VALUE!") : cell);
      const grid = cells.map((row) => row.map((cell) => (this.takesDataTypes ? asDataType : plain)(cell ?? blank)));
      return dimensionality === "matrix" ? grid : grid[0][0];
    };
    return parameters.map((parameter, index) => {
      if (parameter.repeating) return args.slice(index).map((argument) => pass(argument, parameter));
      if (index >= args.length && !parameter.optional) throw new Error(`Excel would ask for ${parameter.name}.`);
      return pass(args[index], parameter);
    });
  }

  private tip(message?: string) {
    return this.platform === "mac" ? message?.slice(0, LONGEST_TIP_ON_A_MAC) : message;
  }
}

/** Where data types are taken, each cell that is no plain value travels as JSON text. */
function asDataType(cell) {
  if (typeof cell !== "object" || cell === null) return cell;
  const typed = cell.code ? { type: "Error", basicType: "Error", basicValue: cell.code } : cell;
  return { value: JSON.stringify(cell.entity ? jsonOf(cell) : typed) };
}

/** A null, which is also what NaN becomes on the way, shows as 0. */
function display(value) {
  if (!Array.isArray(value)) return value?.valueType === "CustomFunctionError" ? errorCell(value.code) : (value ?? 0);
  const widths = new Set(value.map((row) => (Array.isArray(row) ? row.length : -1)));
  if (widths.size > 1) throw new Error("A spilled result must be rectangular.");
  return value.map(display);
}

/** Only #VALUE! and #N/A carry a message. */
function displayError(code: number, message: string): Shown {
  const error = ERROR_CODES[code] ?? "#VALUE!";
  return ["#VALUE!", "#N/A"].includes(error) && message ? { error, message } : { error };
}
