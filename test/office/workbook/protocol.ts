import { requireApi } from "./api-sets.js";
import { HostError } from "./host-error.js";

const PATH = { root: 1, method: 3, property: 4, indexer: 5, reference: 6, null: 7 };
const ACTION = { instantiate: 1, query: 2, method: 3, set: 4, trace: 5 };
/** The members that Microsoft lists as failing while another workbook has the focus, with their codes. */
const NEED_FOCUS = {
  "Range.Select": "GeneralException",
  "Workbook.GetSelectedRanges": "InvalidSelection",
  "Worksheet.Activate": "GeneralException",
  "Worksheet.Delete": "InvalidSelection",
  "Worksheet.Gridlines": "GeneralException",
  "Worksheet.Names": "InvalidSelection",
  "WorksheetCollection.Add": "InactiveWorkbook",
};

/** Runs one `context.sync()` of office.js against the classes in ./api, whose members have Excel's wire names. */
export class Batch {
  objects = new Map();

  constructor(
    private workbook,
    private root,
    private request,
  ) {}

  run() {
    const Results = [];
    for (const [ActionIndex, action] of this.request.Actions.entries()) {
      try {
        Results.push({ ActionId: action.Id, Value: this.perform(action) ?? null });
      } catch (error) {
        const Code = error instanceof HostError ? error.code : "SimulatedHostFault";
        return { Error: { Code, Message: error.message, ActionIndex }, ProcessedResults: { Results } };
      }
    }
    return { Results };
  }

  perform({ ActionType, ObjectPathId, Name, ArgumentInfo, QueryInfo }) {
    if (ActionType === ACTION.trace) return null;
    const target = this.resolve(ObjectPathId);
    if (ActionType === ACTION.instantiate) return target && this.identify(target);
    if (ActionType === ACTION.query) return target && this.query(target, QueryInfo.Select ?? []);
    if (Name === "_KeepReference") return target && void this.workbook.references.keep(target);
    const values = this.argumentsOf(ArgumentInfo);
    if (Name === "_RemoveReference") return void this.workbook.references.release(values[0]);
    this.check(target, Name, values);
    if (ActionType === ACTION.method) return target[Name](...values);
    if (ActionType === ACTION.set) return void (target[Name] = values[0]);
    throw new HostError("SimulatedHostUnsupported", `Action type ${ActionType} is not simulated.`);
  }

  resolve(id) {
    if (!this.objects.has(id)) this.objects.set(id, this.follow(this.request.ObjectPaths[id]));
    return this.objects.get(id);
  }

  follow({ ObjectPathType, ParentObjectPathId, Name, ArgumentInfo }) {
    if (ObjectPathType === PATH.root) return this.root;
    if (ObjectPathType === PATH.reference) return this.workbook.references.find(Name);
    if (ObjectPathType === PATH.null) return null;
    const parent = this.resolve(ParentObjectPathId);
    const name = ObjectPathType === PATH.indexer ? "GetItem" : Name;
    const values = this.argumentsOf(ArgumentInfo);
    this.check(parent, name, values);
    return ObjectPathType === PATH.property ? parent[name] : parent[name](...values);
  }

  argumentsOf(info) {
    // An omitted argument travels as null.
    return (info?.Arguments ?? []).map((value, i) =>
      info.ReferencedObjectPathIds?.[i] ? this.resolve(value) : (value ?? undefined),
    );
  }

  identify(target) {
    return { Id: target.Id, _Id: target._Id, _ReferenceId: this.workbook.references.idOf(target) };
  }

  query(target, selected) {
    if (target._Items) {
      const names = selected.map((path) => path.replace(/^items\/?/i, "")).filter(Boolean);
      return { _Items: target._Items.map((item) => this.query(item, names)) };
    }
    const answer = this.identify(target);
    for (const [name, paths] of groupByFirstStep(selected)) {
      this.check(target, name, []);
      answer[name] = paths.length > 0 ? this.query(target[name], paths) : target[name];
    }
    return answer;
  }

  check(target, name, values) {
    if (target === null) throw new HostError("InvalidObjectPath", `${name} was called on a null object.`);
    const className = target.className ?? target.constructor.name;
    requireApi(this.workbook.excelApi, className, name);
    if (!(name in target)) throw new HostError("SimulatedHostUnsupported", `${className}.${name} is not simulated.`);
    if (target.sheet && !this.workbook.sheets.includes(target.sheet)) {
      throw new HostError("ItemNotFound", "The worksheet has been deleted.");
    }
    const member = `${className}.${name}`;
    if (this.workbook.behindAnother && NEED_FOCUS[member]) throw new HostError(NEED_FOCUS[member], "It failed.");
    this.workbook.onCall?.(member, values);
  }
}

function groupByFirstStep(paths) {
  const groups = new Map();
  for (const path of paths) {
    const [step, ...rest] = path.split("/");
    const name = step[0].toUpperCase() + step.slice(1);
    groups.set(name, [...(groups.get(name) ?? []), ...(rest.length > 0 ? [rest.join("/")] : [])]);
  }
  return groups;
}

/** The objects that office.js asks Excel to keep from one sync to the next. */
export class References {
  objects = new Map();
  ids = new WeakMap();
  count = 0;

  keep(target) {
    const id = `reference ${++this.count}`;
    this.objects.set(id, target);
    this.ids.set(target, id);
  }

  idOf(target) {
    return this.ids.get(target);
  }

  find(id) {
    if (!this.objects.has(id)) throw new HostError("InvalidReference", "The object is no longer tracked.");
    return this.objects.get(id);
  }

  release(id) {
    this.objects.delete(id);
  }
}
