import { found, HostError, invalidArgument } from "../host-error.js";
import { Collection } from "./collection.js";

/** A sheet's own defined names. Each is kept as `{ box, visible }`, and one with no box refers to #REF!. */
export class NamedItemCollection extends Collection {
  constructor(
    private home,
    rangeAt,
  ) {
    super("NamedItemCollection", () => [...home.names.keys()].map((name) => namedItem(home, name, rangeAt)));
  }

  Add(name, { box }) {
    if (!/^[A-Z_][\w.]{0,254}$/i.test(name) || /^[A-Z]{1,3}\d+$/i.test(name)) throw invalidArgument("not a name");
    if (this.GetItemOrNullObject(name)) throw new HostError("ItemAlreadyExists", "That name already exists.");
    this.home.names.set(name, { box, visible: true });
    return this.GetItem(name);
  }
}

function namedItem(home, name, rangeAt) {
  const entry = home.names.get(name);
  return {
    className: "NamedItem",
    Name: name,
    _Id: name,
    set Visible(visible) {
      entry.visible = visible;
    },
    GetRangeOrNullObject: () => entry.box && rangeAt(entry.box),
    GetRange: () => rangeAt(found(entry.box)),
    Delete: () => void home.names.delete(name),
  };
}
