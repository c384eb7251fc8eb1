import { tidy } from "../../digits.js";
import { readArms, readLabels, type Arm, type Arms } from "../../data/arms.js";
import type { HistoryColumns } from "../../data/columns.js";
import { placesOf } from "../../data/places.js";
import { readHistory, type ReadHistory } from "../../data/read.js";
import { CounterpriceError } from "../../errors.js";
import { checkedTest, type CheckedTest } from "../../evidence/arms.js";
import { offerBetween, offerOfArm, type Offer } from "../../inference/arms/offer.js";
import { anytimeErrors } from "../../inference/arms/sequence.js";
import { normalQuantile } from "../../linalg/probability.js";
import { extent, sum } from "../../linalg/vector.js";
import { phrase } from "../../phrase.js";
import type { Threads } from "../../threads.js";
import type { Settings } from "../options/settings.js";
import type { ColumnarPolicy } from "../request/columnar.js";
import { listPolicies } from "../request/policies.js";

/** A test's rows, with where today's price lies among its arms. */
export interface Tried {
  columns: HistoryColumns;
  history: ReadHistory;
  arms: Arms;
  names: string[];
  /** Each arm's one price, or else each one's multiplier, if they have them. */
  scale?: { of: "price" | "multiplier"; at: number[] };
  /** A position in the list of arms, which is whole at an arm. */
  today: number;
  /** Whether the user said which that is, or the usual price did. */
  todayStated: boolean;
}

export type Tested = Tried & CheckedTest;

/** A running test's bounds are narrowest near this many offers, unless the user says how many are planned. */
export const PLANNED_OFFERS = 10_000;
/** The most offers lie in the control, if it has this many times those of any other arm. */
const CLEARLY_LARGEST = 1.2;
/** A multiplier this near an arm's is that arm's, whose prices were rounded. */
const NEAR_MULTIPLIER = 0.005;

/** Whether the user has left the method to us, so that a difference of means may take the kernel's place. */
export function usesDefaults(
  { method, interval, estimator, weights, kernel, gamma, hiddenShare }: Settings,
  history: HistoryColumns,
): boolean {
  const isPlain = method === "auto" && interval !== "bernstein" && estimator === "residual" && weights === "free";
  return isPlain && !kernel && gamma === undefined && hiddenShare === 0 && !history.referenceRevenue;
}

function positionOn({ of, at }: NonNullable<Tried["scale"]>, value: number): number | undefined {
  const same = at.findIndex((own) => Math.abs(own - value) <= (of === "price" ? 1e-9 * value : NEAR_MULTIPLIER));
  const above = at.findIndex((own) => own > value);
  if (same >= 0 || above <= 0) return same >= 0 ? same : undefined;
  return above - (at[above] - value) / (at[above] - at[above - 1]);
}

function scaleOf(list: Arm[]): Tried["scale"] {
  const isScale = (of: "price" | "multiplier"): boolean =>
    list.every((arm, at) => arm[of]! > (at > 0 ? list[at - 1][of]! : -1));
  const of = (["price", "multiplier"] as const).find(isScale);
  return of && { of, at: list.map((arm) => arm[of]!) };
}

function likelyControl(list: Arm[]): number {
  const named = list.findIndex(({ label }) => /^(control|baseline|a)$/i.test(label ?? ""));
  const [largest, next] = list.map(({ offers }) => offers).sort((a, b) => b - a);
  return named >= 0
    ? named
    : largest >= CLEARLY_LARGEST * next
      ? list.findIndex(({ offers }) => offers === largest)
      : 0;
}

/** Nothing if the rows have no arms, or if today's price is not among or between them. */
export async function readTried(
  columns: HistoryColumns,
  { measure, outcome }: Settings,
  threads: Threads,
): Promise<Tried | undefined> {
  // Revenue is the one measure that every price allows, and the arms carry their own worth.
  const history = await readHistory(columns, { measure: "revenue", outcome }, threads);
  const { past } = history;
  const arms = readArms(past, columns, measure);
  if (!arms) return undefined;
  const { list } = arms;
  const scale = scaleOf(list);
  const named = list.map(({ label, price, multiplier }) => ({
    name: label,
    ...(scale?.of === "multiplier" ? { multiplier } : { price }),
  }));
  const base = past.today ?? past.usualPrice;
  const unchanged = base ? list.findIndex(({ multiplier }) => multiplier === 1) : -1;
  const [least, most] = base ? extent(base) : [];
  let today: number | undefined = unchanged;
  if (past.today && past.usualPrice?.some((usual, row) => usual !== past.today![row])) today = undefined;
  if (base && least === most && scale?.of === "price")
    today = positionOn(scale, Number((least! * past.unit).toPrecision(10)));
  else if (base && today === -1 && scale?.of === "multiplier") today = positionOn(scale, 1);
  if (columns.currentPrice !== undefined && (today ?? -1) < 0) return undefined;
  const todayStated = (today ?? -1) >= 0;
  const names = listPolicies({ policies: named }).map(({ name }) => name);
  return { columns, history, arms, names, scale, today: todayStated ? today! : likelyControl(list), todayStated };
}

export async function checkTried(
  tried: Tried,
  columns: HistoryColumns,
  { plannedShares }: Settings,
  threads: Threads,
): Promise<Tested> {
  const { history, arms, names } = tried;
  if (plannedShares && plannedShares.length !== names.length) {
    const message = phrase`Change ${{ setting: "plannedShares" }}. It needs one share for each of the ${names.length} arms, in this order: ${names.join(", ")}.`;
    throw new CounterpriceError("invalid-option", message);
  }
  const places = placesOf(columns);
  const strata = columns.stratum && {
    name: places.column("stratum"),
    codes: readLabels(history.past, columns.stratum, "stratum", places).codes,
  };
  return { ...tried, ...(await checkedTest(history.past, arms, { strata, plannedShares }, threads)) };
}

/** Where a policy lies among the arms, if it gives everyone a tried price or one between two. */
export function positionOf({ scale, today, arms }: Tried, policy: ColumnarPolicy): number | undefined {
  const { price, multiplier, amount, features, unitCost } = policy;
  if (!scale || Array.isArray(price) || features || unitCost !== undefined) return undefined;
  if (scale.of === "multiplier") return multiplier === undefined ? undefined : positionOn(scale, multiplier);
  return positionOn(scale, price ?? meanPriceAt(arms, today) * (multiplier ?? 1) + (amount ?? 0));
}

/** How many standard errors away a bound lies. That of a test which is still running holds at every reading. */
export function errorsFor(
  { history }: Tried,
  { ongoing, plannedOffers = PLANNED_OFFERS, confidence }: Settings,
): number {
  return ongoing ? anytimeErrors(confidence, sum(history.past.counts), plannedOffers) : normalQuantile(confidence);
}

export function meanPriceAt({ list }: Arms, position: number): number {
  const [low, high] = [Math.floor(position), Math.ceil(position)].map((at) => list[at].meanPrice);
  return tidy(low + (position % 1) * (high - low));
}

export function offerAt({ fitted }: Tested, position: number): Offer {
  return position % 1 === 0 ? offerOfArm(fitted, position) : offerBetween(fitted, Math.floor(position), position % 1);
}
