/* eslint-disable @typescript-eslint/no-explicit-any -- Excel passes mixed cells only to a parameter typed any. */
// The build turns these comments into functions.json and registers each function. Saved workbooks depend on the names
// and on the order of the parameters. Excel tells only a function that spills where its arguments are.
import { calculate, calculateHere } from "./calculate.js";
import { readQuestion } from "./input/question.js";
import { pricesOf } from "./results/apply.js";
import { armsOf } from "./results/assign.js";
import { COMPARE } from "./results/compare.js";
import { DIAGNOSTICS } from "./results/diagnostics.js";
import { ELASTICITY } from "./results/elasticity.js";
import { ESTIMATE, LOWER_BOUND, UPLIFT } from "./results/figures.js";
import { OPTIMISE, PLAN, RULE } from "./results/search.js";
import { ARMS, CURVE } from "./results/test.js";
import { WEIGHTS } from "./results/weights.js";

/**
 * Estimates the revenue per customer at new prices, from past offers.
 * @customfunction ESTIMATE
 * @cancelable
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "measure=conversion", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function estimate(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<number> {
  return calculate(ESTIMATE, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Gives the least revenue per customer to expect at new prices, with 90% confidence by default.
 * @customfunction LOWERBOUND
 * @cancelable
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "confidence=0.95", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function lowerBound(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<number> {
  return calculate(LOWER_BOUND, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Estimates the change in revenue per customer from today's prices to new prices, or gives its bound.
 * @customfunction UPLIFT
 * @cancelable
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "uplift=lower; relative=yes", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function uplift(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<number> {
  return calculate(UPLIFT, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Spills the weight of each past offer in the estimate, in line with its row.
 * @customfunction WEIGHTS
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "weightsOf=bound", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function weights(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(WEIGHTS, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Spills a table of other prices, ranked by the lower bound on their uplift.
 * @customfunction COMPARE
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A list of multipliers such as {0.95,1.05,1.1}, columns of new prices, or "" for the arms of a test or else -10% to +10%.
 * @param [settings] Text such as "confidence=0.95", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function compare(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(COMPARE, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Spills the answer in words, its warnings and diagnostics, and how the data was read.
 * @customfunction DIAGNOSTICS
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "confidence=0.95", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function diagnostics(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(DIAGNOSTICS, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Finds a short pricing rule whose gain is safe, and spills its price for each offer.
 * @customfunction OPTIMISE
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param [settings] Text such as "highest=+8%; ending=0.99", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function optimise(
  features: any[][],
  prices: any[][],
  demands: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(OPTIMISE, { features, prices, demands, newPrices: null, settings, costs }, invocation);
}

/**
 * Spills the groups of the rule behind OPTIMISE, with its verdict and warnings.
 * @customfunction RULE
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param [settings] Text such as "highest=+8%; ending=0.99", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function rule(
  features: any[][],
  prices: any[][],
  demands: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(RULE, { features, prices, demands, newPrices: null, settings, costs }, invocation);
}

/**
 * Spills the size, chance of a clear answer and cost of a test of new prices, by elasticity.
 * @customfunction PLAN
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "trueElasticity=-0.5; power=0.9", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function plan(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(PLAN, { features, prices, demands, newPrices, settings, costs }, invocation);
}

/**
 * Spills each row's usual price, arm and price in a test of new prices.
 * @customfunction ASSIGN
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "seed=2; listShare=25%", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function assign(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  const args = { features, prices, demands, newPrices, settings, costs };
  return calculateHere(invocation, () =>
    armsOf(readQuestion(args, invocation.parameterAddresses ?? [], false, "plan")),
  );
}

/**
 * Spills a saved rule's price for each customer in a list.
 * @customfunction APPLY
 * @cancelable
 * @requiresParameterAddresses
 * @param rule The cell that holds the rule's text, from "Save the rule" in the pane or from a rule file.
 * @param features The columns that the rule uses, with their headers. Give "" if it has no groups.
 * @param prices The column of what each customer would pay today, with its header.
 * @param [settings] Text such as "accept=unproven", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs, if the rule keeps prices above cost.
 */
export function apply(
  rule: any[][],
  features: any[][],
  prices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  const [, ofFeatures, ofPrices, ...others] = invocation.parameterAddresses ?? [];
  const args = { features, prices, demands: null, newPrices: null, settings, costs };
  return calculateHere(invocation, () => pricesOf(rule, args, [ofFeatures, ofPrices, "", "", ...others]));
}

/**
 * Spills the arms of a price test: each one's size, conversion and gain over today's price.
 * @customfunction ARMS
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per offer in the test. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param [settings] Text such as "pricesSetBy=test; currentPrice=39", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function arms(
  features: any[][],
  prices: any[][],
  demands: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(ARMS, { features, prices, demands, newPrices: null, settings, costs }, invocation);
}

/**
 * Spills the demand curve through the prices of a test, with its bounds.
 * @customfunction CURVE
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per offer in the test. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param [settings] Text such as "pricesSetBy=test; currentPrice=39", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function curve(
  features: any[][],
  prices: any[][],
  demands: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(CURVE, { features, prices, demands, newPrices: null, settings, costs }, invocation);
}

/**
 * Spills the elasticity with its bounds, for all the rows and for each product, market or other part of them.
 * @customfunction ELASTICITY
 * @cancelable
 * @requiresParameterAddresses
 * @param features What was known of each customer, one row per past offer. Give "" for none.
 * @param prices The column of prices that were offered.
 * @param demands The column of outcomes: 1 or yes for a sale, 0 or no for none, or else numbers sold. Desktop Excel passes a blank as 0.
 * @param newPrices A column of new prices, or one multiplier such as 1.05 for a rise of 5%.
 * @param [settings] Text such as "breakdown=region", or a range of names and values.
 * @param [costs] The cost of one sale, or a column of costs. Gives profit in place of revenue.
 */
export function elasticity(
  features: any[][],
  prices: any[][],
  demands: any[][],
  newPrices: any[][],
  settings: any[][],
  costs: any[][],
  invocation: CustomFunctions.CancelableInvocation,
): Promise<any[][]> {
  return calculate(ELASTICITY, { features, prices, demands, newPrices, settings, costs }, invocation);
}
