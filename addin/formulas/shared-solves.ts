import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import { unlessAborted } from "../engine/index.js";
import { createQueue } from "./queue.js";

type Run = (request: EvaluationRequest, signal: AbortSignal) => Promise<EvaluationResult>;

interface Solve {
  result: Promise<EvaluationResult>;
  cancellation: AbortController;
  /** How many formulas are waiting for it. */
  waiting: number;
  abandonTimer?: ReturnType<typeof setTimeout>;
  /** Roughly what its key and result take up. Unset until it has succeeded. */
  bytes?: number;
}

/** A sheet full of formulas must not swamp the service, or this computer with workers. */
const SOLVES_AT_ONCE = 2;
/** When Excel recalculates, it cancels a formula and calls it again straight away. */
const GRACE_MILLISECONDS = 750;
const REMEMBERED_BYTES = 100e6;

/** Gives formulas with the same request one solve, and remembers results, since an inserted row recalculates them all. */
export class SharedSolves {
  /** Least recently used first. The key is the request itself, so two requests can never be confused. */
  private readonly solves = new Map<string, Solve>();
  private readonly inTurn = createQueue(SOLVES_AT_ONCE);

  constructor(
    private readonly run: Run,
    private readonly rememberedBytes = REMEMBERED_BYTES,
  ) {}

  /** Aborting the signal ends this caller's wait. The solve stops only when nobody waits for it any more. */
  async get(request: EvaluationRequest, signal: AbortSignal): Promise<EvaluationResult> {
    signal.throwIfAborted();
    const key = JSON.stringify(request);
    const solve = this.solves.get(key) ?? this.start(key, request);
    this.solves.delete(key);
    this.solves.set(key, solve);

    clearTimeout(solve.abandonTimer);
    solve.waiting++;
    try {
      return await unlessAborted(solve.result, signal);
    } finally {
      solve.waiting--;
      if (signal.aborted && solve.waiting === 0) {
        solve.abandonTimer = setTimeout(() => this.abandon(key, solve), GRACE_MILLISECONDS);
      }
    }
  }

  private start(key: string, request: EvaluationRequest): Solve {
    const cancellation = new AbortController();
    const result = this.inTurn(async () => {
      cancellation.signal.throwIfAborted();
      return this.run(request, cancellation.signal);
    });
    const solve: Solve = { result, cancellation, waiting: 0 };
    result.then(
      ({ policies }) => {
        solve.bytes = policies.reduce(
          (sum, { weights, audit }) => sum + (audit ? 64 : 16) * weights.length,
          2 * key.length,
        );
        this.makeRoom(solve);
      },
      // A failure is not remembered: the next call may find the service back, or the key mended.
      () => this.forget(key, solve),
    );
    return solve;
  }

  private abandon(key: string, solve: Solve): void {
    if (solve.bytes !== undefined) return;
    this.forget(key, solve);
    solve.cancellation.abort();
  }

  private forget(key: string, solve: Solve): void {
    if (this.solves.get(key) === solve) this.solves.delete(key);
  }

  private makeRoom(newest: Solve): void {
    let total = [...this.solves.values()].reduce((sum, { bytes = 0 }) => sum + bytes, 0);
    for (const [key, solve] of this.solves) {
      if (total <= this.rememberedBytes) return;
      if (solve.bytes === undefined || solve === newest) continue;
      this.solves.delete(key);
      total -= solve.bytes;
    }
  }
}
