import { filled, type Vector } from "../linalg/vector.js";

/**
 * The counted rows of the input that were merged into each row of the dataset, such as the weeks that had one price.
 * With n_k offers and a rate p_k in batch k, and n and p in all:
 */
export interface Batches {
  count: Vector;
  /** Σ n_k² / n². */
  concentration: Vector;
  /** Σ n_k·(p_k − p)². */
  scatter: Vector;
}

/** Rows in which all or none sold are single offers, or the two halves of a pivot's cell. Together they are one batch. */
export class BatchTally {
  private readonly count: Vector;
  private readonly offers: Vector;
  private readonly sold: Vector;
  private readonly offersSquared: Vector;
  private readonly soldTimesRate: Vector;

  constructor(rows: number) {
    [this.count, this.offers, this.sold, this.offersSquared, this.soldTimesRate] = Array.from({ length: 5 }, () =>
      filled(rows, 0),
    );
  }

  add(row: number, offers: number, sold: number): void {
    if (sold > 0 && sold < offers) this.addBatch(row, offers, sold);
  }

  finish(offers: Vector, sold: Vector): Batches | undefined {
    offers.forEach((all, row) => {
      if (all > this.offers[row]) this.addBatch(row, all - this.offers[row], sold[row] - this.sold[row]);
    });
    if (this.count.every((count) => count === 1)) return undefined;
    return {
      count: this.count,
      concentration: this.offersSquared.map((squares, row) => squares / offers[row] ** 2),
      // Rounded, so that the order of the batches changes no digit.
      scatter: this.soldTimesRate.map((total, row) => Math.fround(Math.max(0, total - sold[row] ** 2 / offers[row]))),
    };
  }

  private addBatch(row: number, offers: number, sold: number): void {
    this.count[row]++;
    this.offers[row] += offers;
    this.sold[row] += sold;
    this.offersSquared[row] += offers ** 2;
    this.soldTimesRate[row] += sold ** 2 / offers;
  }
}
