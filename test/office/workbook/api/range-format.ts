import { between, isBoolean, isColor, oneOf, properties } from "./properties.js";

export function rangeFormat(sheet, box) {
  const store = (prefix) => (name, value) => {
    sheet.requireUnprotected();
    sheet.formats.push({ box, name: prefix + name, value });
  };
  const border = (edge) =>
    properties("RangeBorder", { Color: isColor, Style: oneOf("None", "Continuous") }, store(`${edge}.`));
  const rules = {
    ColumnWidth: between(0, 1342),
    RowHeight: between(0, 409),
    IndentLevel: between(0, 250),
    WrapText: isBoolean,
    UseStandardHeight: isBoolean,
    HorizontalAlignment: oneOf("General", "Left", "Center", "Right"),
    VerticalAlignment: oneOf("Top", "Center", "Bottom"),
  };
  return properties("RangeFormat", rules, store(""), {
    Font: properties("RangeFont", { Bold: isBoolean, Color: isColor, Size: between(1, 409) }, store("Font.")),
    Fill: properties("RangeFill", { Color: isColor }, store("Fill.")),
    AutofitColumns: () => store("")("Autofit", true),
    Borders: { className: "RangeBorderCollection", GetItem: border },
  });
}
