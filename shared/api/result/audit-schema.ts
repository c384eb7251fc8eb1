import * as z from "zod";

const list = (description: string): z.ZodArray<z.ZodNumber> => z.array(z.number()).describe(description);

/** Each list has one entry for each input row, in input order, and 0 for a row that was not used. */
const ledger = z.object({
  offers: list("How many offers the row stands for."),
  revenue: list("The row's price times its demand."),
  reference: list("The revenue that the model expects of the row's offers, at the logged price."),
  newReference: list(
    "What the model expects of them at the new price, in the measure. With other customers, one for each of their rows.",
  ),
  baseline: list("What it expects at today's price, in the measure, with the policy's costs. For revenue, reference."),
  upliftWeights: list("The weights behind the uplift. With uplift set to false, this and the baseline are empty."),
  newOffers: list("With other customers, 1 for each of their rows that was used.").optional(),
});

export const audit = ledger
  .extend({
    moved: z
      .object({ estimate: z.number(), uplift: z.number().optional() })
      .describe("Each reported figure less what its sum gives. It is 0 unless the figure was moved afterwards."),
  })
  .describe(
    "estimate = Σ weights·(revenue − reference) + Σ newReference / Σ offers + moved.estimate, and " +
      "uplift = Σ upliftWeights·(revenue − reference) + Σ (newReference − baseline) / Σ offers + moved.uplift. " +
      "With other customers, Σ newReference is divided by Σ newOffers. The plain estimator's first sum is Σ weights·revenue.",
  );

export type Ledger = z.infer<typeof ledger>;
export type Audit = z.infer<typeof audit>;
