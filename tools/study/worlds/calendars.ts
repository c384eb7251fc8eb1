// Prices that follow time. A date is sent as the reader sends it: Excel's day number, with the hour as a fraction.
import { daysToDate } from "../../../shared/table/values/date.js";
import type { Random } from "../random.js";
import { lookUp, roundTo, seller, type Quote } from "./seller.js";
import type { Scenario } from "./world.js";

const { exp, sin, PI } = Math;
/** 15 March 2023. */
const FIRST_DAY = 45_000;

function weekend(random: Random): Quote {
  const day = random.below(730);
  const busy = Number(daysToDate(FIRST_DAY + day).getUTCDay() >= 5) + 0.6 * sin((2 * PI * day) / 365);
  return { features: [FIRST_DAY + day], usualPrice: 120 * exp(0.2 * busy), appetite: -0.3 + 0.1 * busy };
}

function hours(random: Random): Quote {
  const [time, distance] = [FIRST_DAY + random.below(120 * 1440) / 1440, roundTo(0.1, exp(1.5 + random.normal(0.5)))];
  const [weekday, hour] = [daysToDate(time).getUTCDay(), daysToDate(time).getUTCHours()];
  const rush = weekday >= 1 && weekday <= 5 && [7, 8, 17, 18].includes(hour);
  const night = (weekday >= 5 && hour >= 22) || (weekday % 6 === 0 && hour < 3);
  const surge = (rush ? 0.3 : 0) + (night ? 0.45 : 0) - (hour >= 10 && hour < 15 ? 0.1 : 0);
  return { features: [time, distance], usualPrice: (3 + 1.4 * distance) * exp(surge), appetite: -0.2 + surge };
}

/** A shop runs its sales when people would buy anyway: around pay day, in late November and on scattered event days. */
function paydays(random: Random): Quote {
  const [day, visits] = [FIRST_DAY + random.below(1095), 1 + random.below(10)];
  const [month, date] = [daysToDate(day).getUTCMonth(), daysToDate(day).getUTCDate()];
  const events = [date >= 26 || date <= 2, month === 10 && date >= 20, lookUp("event", day) > 1.2];
  const sale = events.filter(Boolean).length;
  return { features: [day, visits], usualPrice: 60 * 0.85 ** sale, appetite: -1.1 + sale + 0.05 * visits };
}

/** Every 45 days the pricing model is refitted to tastes that have moved. */
function regimes(random: Random): Quote {
  const [day, x] = [random.below(720), random.cube(4)];
  const period = Math.floor(day / 45);
  const taste = x.reduce(
    (total, value, j) => total + value * lookUp("taste", period, j),
    0.5 * lookUp("level", period),
  );
  return { features: [FIRST_DAY + day, ...x], usualPrice: 40 * exp(0.1 * taste + day / 5000), appetite: -0.05 * taste };
}

/** Each of these worlds has its date first. */
const dated: typeof seller = (...world) => ({ ...seller(...world), dateFeatures: [0] });

const RISE = { slope: -4, multiplier: 1.05 };

export const CALENDARS: Record<string, Scenario> = {
  weekend: dated("A hotel, dear and busy at weekends and in summer", weekend, { ...RISE, test: 0.05 }),
  hours: dated("Fares surge by hour and weekday, from one timestamp", hours, { ...RISE, test: 0.03 }),
  paydays: dated("Sales fall on pay days and event days, when demand is high", paydays, {
    slope: -1,
    multiplier: 0.9,
  }),
  regimes: dated("A linear rule that is replaced every 45 days", regimes, { ...RISE, test: 0.02 }),
};
