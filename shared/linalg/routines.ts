import { SIMD_MODULE } from "./generated/simd.js";
import { PANEL_ROWS, type Routines } from "./panel.js";
import { plainRoutines } from "./plain-routines.js";

const PAGE_BYTES = 65_536;

/** The WebAssembly routines, or undefined where WebAssembly or its SIMD is missing or forbidden. */
export function simdRoutines(): Routines | undefined {
  let exports: WebAssembly.Exports;
  try {
    const bytes = Uint8Array.from(atob(SIMD_MODULE), (character) => character.charCodeAt(0));
    exports = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  } catch {
    return undefined;
  }
  const memory = exports.memory as WebAssembly.Memory;
  let heap = new Float64Array(memory.buffer);
  const reserve = (doubles: number): Float64Array => {
    const lacking = doubles + PANEL_ROWS - heap.length;
    if (lacking > 0) {
      memory.grow(Math.ceil((lacking * 8) / PAGE_BYTES));
      heap = new Float64Array(memory.buffer);
    }
    return heap;
  };
  return { ...(exports as unknown as Routines), reserve };
}

/** Routines with a heap of their own, for data that should stay in it. */
export function separateRoutines(): Routines {
  return simdRoutines() ?? plainRoutines();
}

let chosen: Routines | undefined;

export function routines(): Routines {
  return (chosen ??= separateRoutines());
}
