// A test gives all of a customer's offers one price. Those offers sell alike, so together they tell less than as many
// offers to different customers would: Σm offers are worth (Σm)² / Σm(1 + (m − 1)ρ) independent ones (Kish, 1965).
import type { Dataset } from "../../data/dataset.js";
import { clamp, dot, extent, sum, tabulate, weightedMean, type Vector } from "../../linalg/vector.js";

export interface Clusters {
  /** ρ: the correlation between the residuals of two offers to one customer. */
  correlation: number;
  /** The mean number of offers to a customer. */
  offersEach: number;
  /** How many offers like the history's it takes to be worth one that is independent. */
  designEffect: number;
  /** How much noisier a row is once its customer's own level can no longer be subtracted. */
  unexplained: number;
}

/** From the number of offers, Σm, and the sum of each customer's squared, Σm². */
export function worthOf(offers: number, squares: number, correlation: number): number {
  return offers ** 2 / (offers + correlation * (squares - offers)) || 0;
}

/** How the history's offers belong together, given each row's expected demand. Nothing if no customer has two. */
export function clustersIn(past: Dataset, expected: Vector): Clusters | undefined {
  const { customers, counts, price, demand } = past;
  if (!customers) return undefined;
  const count = extent(customers)[1] + 1;
  const byCustomer = (term: (row: number) => number): Vector => {
    const totals = new Float64Array(count);
    customers.forEach((customer, row) => (totals[customer] += counts[row] * term(row)));
    return totals;
  };
  const sizes = byCustomer(() => 1);
  const [offers, squares] = [sum(sizes), dot(sizes, sizes)];
  if (squares === offers) return undefined;

  // A feature that names the customer predicts their level in the history. In the test it cannot be told from their arm.
  const [levels, overall] = [byCustomer((row) => expected[row]), weightedMean(expected, counts)];
  const means = namesCustomers(past, count)
    ? tabulate(counts.length, (row) => (expected[row] * overall * sizes[customers[row]]) / levels[customers[row]])
    : expected;
  const varianceAround = (centres: Vector): number => {
    const spread = (row: number): number => (past.outcome === "sale" ? demand[row] * (1 - demand[row]) : 0);
    const squared = tabulate(
      counts.length,
      (row) => price[row] ** 2 * ((demand[row] - centres[row]) ** 2 + spread(row)),
    );
    return weightedMean(squared, counts);
  };
  const totals = byCustomer((row) => price[row] * (demand[row] - means[row]));
  const variance = varianceAround(means);
  const correlation = clamp((dot(totals, totals) / variance - offers) / (squares - offers) || 0, 0, 1);
  return {
    correlation,
    offersEach: offers / count,
    designEffect: offers / worthOf(offers, squares, correlation),
    unexplained: Math.max(1, variance / varianceAround(expected) || 1),
  };
}

function namesCustomers({ columns, features, customers }: Dataset, count: number): boolean {
  return columns.some(({ categories }, j) => {
    if (categories?.length !== count) return false;
    const valueOf = new Map(Array.from(customers!, (customer, row) => [customer, features[j][row]]));
    return customers!.every((customer, row) => valueOf.get(customer) === features[j][row]);
  });
}
