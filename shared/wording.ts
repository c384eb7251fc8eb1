const LOCALE = "en-US";

/** An amount to four digits, and never fewer than its whole part has. */
export function amount(value: number): string {
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return (value + 0).toLocaleString(LOCALE, digits);
}

/** A share as a percentage with one decimal at most, or one digit if it is smaller than that. */
export function percent(share: number): string {
  const digits = Math.abs(share) < 0.001 ? { maximumSignificantDigits: 1 } : { maximumFractionDigits: 1 };
  return `${(100 * share + 0).toLocaleString(LOCALE, digits)}%`;
}

/** A share that the user chose, in full, so that 0.9999 never reads as 100%. */
export function exactPercent(share: number): string {
  return `${Number((100 * share).toPrecision(8))}%`;
}

export function rounded(value: number): string {
  return String(Number(value.toPrecision(2)));
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString(LOCALE)} ${count === 1 ? one : many}`;
}

/** "a", "a and b", "a, b and c". */
export function listed(items: string[], type: Intl.ListFormatType = "conjunction"): string {
  return new Intl.ListFormat("en-GB", { type }).format(items);
}
