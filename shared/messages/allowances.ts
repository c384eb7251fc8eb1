import type { AllowanceName } from "../inference/allowances.js";

/** Each allowance as an analyst would name it, and what would remove it. */
export const ALLOWANCE_WORDS: Record<AllowanceName, { what: string; remedy: string }> = {
  noise: { what: "chance in who bought", remedy: "More data, or prices that differ more, would shrink it." },
  "demand-curve": {
    what: "bends in the demand curve",
    remedy: "More data near the new prices would shrink it.",
  },
  "customer-response": {
    what: "customers who respond differently",
    remedy: "Testing prices on the customers who matter most here would shrink it.",
  },
  "untried-prices": {
    what: "prices that were never tried",
    remedy: "A smaller change, or a test at the new prices, would remove it.",
  },
  "no-control": {
    what: "ups and downs that all series shared",
    remedy: "Changing prices in some markets before the others would remove it.",
  },
  "borrowed-sales": {
    what: "sales that only move from one period to another",
    remedy: "Price changes that last would shrink it.",
  },
  substitution: {
    what: "sales that move between products",
    remedy: "Changing a few products at a time, in some markets only, would shrink it.",
  },
  "moved-before": {
    what: "a move in sales before the prices changed",
    remedy: "Changes on dates that are fixed in advance would remove it.",
  },
  "weak-instrument": {
    what: "an instrument that moved prices little",
    remedy: "A longer history, or a cost that is passed on more fully, would shrink it.",
  },
  "elasticity-range": {
    what: "the assumed range of elasticity",
    remedy: "A narrower range of your own would shrink it, and a price test would remove it.",
  },
  confounding: {
    what: "past prices that may have followed the customer",
    remedy: "A price test, with each offer's price before it, would remove it.",
  },
  "unseen-rule": {
    what: "a pricing rule too faint to see",
    remedy: "More data would shrink it, and in a short history so would saying that prices were tested.",
  },
  optimism: {
    what: "prices that may have been tuned on these rows",
    remedy: "Judging them on other rows, or saying that you chose them beforehand, would remove it.",
  },
  selection: {
    what: "chance that the search may have followed",
    remedy: "More offers would shrink it, and judging the saved rule on later offers would remove it.",
  },
  "round-numbers": {
    what: "a drop in sales at a round number",
    remedy: "Staying under it, or testing prices past it, would remove it.",
  },
  "lost-offers": {
    what: "lost offers that are missing",
    remedy: "Adding the offers that did not sell would remove it.",
  },
  kernel: {
    what: "the worst case within your kernel",
    remedy: "A smaller Γ would shrink it, if you can vouch for one.",
  },
  truncation: { what: "the part of your kernel that was left out", remedy: "Longer length scales would shrink it." },
};
