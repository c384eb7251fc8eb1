export interface CellStyle {
  size?: number;
  bold?: boolean;
  color?: string;
  fill?: string;
  /** Draws a thin line below. */
  ruled?: boolean;
}

export const COLORS = { brand: "#0F6CBD", quiet: "#616161", rule: "#E0E0E0" };

export const HEADER_STYLE: CellStyle = { bold: true, color: "#FFFFFF", fill: COLORS.brand };

export function applyStyle({ format }: Excel.Range, { size, bold, color, fill, ruled }: CellStyle): void {
  if (size) format.font.size = size;
  if (bold) format.font.bold = true;
  if (color) format.font.color = color;
  if (fill) format.fill.color = fill;
  if (ruled) {
    const rule = format.borders.getItem("EdgeBottom");
    rule.style = "Continuous";
    rule.color = COLORS.rule;
  }
}
