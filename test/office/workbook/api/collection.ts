import { found } from "../host-error.js";

/** What Excel's collections have in common. */
export class Collection {
  constructor(
    public className: string,
    private list,
  ) {}

  get _Items() {
    return this.list();
  }
  GetItemAt(index) {
    return found(this._Items[index]);
  }
  GetFirst() {
    return this.GetItemAt(0);
  }
  GetItemOrNullObject(key) {
    return this._Items.find(({ Id, Name }) => Id === key || Name?.toLowerCase() === key.toLowerCase()) ?? null;
  }
  GetItem(key) {
    return found(this.GetItemOrNullObject(key));
  }
}
