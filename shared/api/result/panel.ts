import * as z from "zod";
import { bounds } from "./breakdown.js";

const range = z.object(bounds);
const shares = z.object({
  relativeEstimate: z.number(),
  relativeLowerBound: z.number(),
  relativeUpperBound: z.number(),
});

export const panelResult = z.object({
  summary: z.string().describe("What was compared with what, in plain sentences."),
  series: z.int().describe("A series is a product in a market."),
  periods: z.int(),
  changed: z.int().describe("How many of the series changed price."),
  controlled: z
    .boolean()
    .describe("False if prices moved together, so that sales could only be set against their own past."),
  promotionShare: z.number().describe("The share of the price moves that were undone within four periods."),
  elasticity: range.describe("Of all sales, when all prices move together and stay there."),
  ownElasticity: range
    .optional()
    .describe("With several products: of one product's sales, when only its price moves. A mean."),
  immediateElasticity: z
    .number()
    .describe("The own elasticity in the period of a change, before later periods answer."),
  diverted: range.optional().describe("With several products: the share of one's lost sales that goes to the others."),
  textbook: z
    .object({ elasticity: z.number(), standardError: z.number() })
    .optional()
    .describe(
      "Least squares on logs, with the features and a level for each series and period; two-stage with an instrument.",
    ),
  instrument: z
    .object({
      names: z.array(z.string()),
      strength: z.number().describe("The first stage's robust F. Below 10 is weak."),
    })
    .optional(),
  placebo: z
    .object({
      count: z.int(),
      typical: z.number().describe("Their root mean square."),
      asLarge: z.number().describe("The share as large as the real one."),
    })
    .optional()
    .describe("The elasticities found for changes that never happened: the real ones, moved to other dates."),
  picture: z
    .object({
      changes: z.int(),
      priceChange: z.number().describe("Their mean size, the way that most went. The others are turned over."),
      points: z.array(z.object({ period: z.int().describe("0 is the first at the new price."), ...bounds })),
    })
    .optional()
    .describe("Sales before and after the price changes, against the controls, as a share of the sales before."),
  change: z
    .object({
      summary: z.string(),
      series: z.int(),
      rows: z.int().describe("The rows that were not at the old price."),
      ...bounds,
      ...shares.shape,
      forecast: shares
        .extend({ policy: z.string() })
        .optional()
        .describe("What a saved rule among the policies foretold."),
    })
    .optional()
    .describe(
      "Did it work? What the changes earned in all against keeping the old prices, and as a share for the series that changed.",
    ),
});

export type PanelResult = z.infer<typeof panelResult>;
