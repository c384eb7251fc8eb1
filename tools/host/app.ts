import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** A value in the form that travels between Microsoft's host and its Node worker. */
export interface TypedData {
  string?: string;
  json?: string;
  int?: number;
  bytes?: Uint8Array | ArrayBuffer;
  http?: Record<string, unknown>;
}

/** A trigger binding, with the settings of the four kinds that this host runs. */
export interface Trigger {
  type: string;
  name: string;
  route?: string;
  methods?: string[];
  authLevel?: string;
  queueName?: string;
  path?: string;
  schedule?: string;
}

export interface Invocation {
  data: TypedData;
  triggerMetadata?: Record<string, TypedData>;
  /** Aborts when an HTTP caller hangs up. Microsoft's host has no such signal. */
  callerGone?: AbortSignal;
}

export interface LoadedFunction {
  name: string;
  trigger: Trigger;
  invoke(invocation: Invocation): Promise<TypedData | undefined>;
}

export type Log = (line: string) => void;

interface Metadata {
  name: string;
  bindings: Record<string, Trigger>;
}

interface ProgrammingModel {
  getInvocationModel(context: object): {
    getArguments(): Promise<{ context: object; inputs: unknown[] }>;
    invokeFunction(context: object, inputs: unknown[], handler: unknown): Promise<unknown>;
    getResponse(context: object, result: unknown): Promise<{ returnValue?: TypedData }>;
  };
}

/** Loads a built function app as Microsoft's Node worker does: by its package's `main`, once per process. */
export async function loadApp(appFolder: string, log: Log): Promise<LoadedFunction[]> {
  const { main } = JSON.parse(readFileSync(join(appFolder, "package.json"), "utf8")) as { main: string };
  const entry = join(appFolder, main);
  if (!existsSync(entry)) throw new Error(`${entry} does not exist. Run "npm run build" first.`);

  const functions: LoadedFunction[] = [];
  let model: ProgrammingModel;
  provideCoreModule({
    setProgrammingModel: (given: ProgrammingModel) => (model = given),
    registerFunction: (metadata: Metadata, handler: unknown) => functions.push(bind(model, metadata, handler, log)),
    log: (_level: string, _category: string, message: string) => log(message),
  });
  await import(pathToFileURL(entry).href);

  // Microsoft's host tries routes in the order of their functions' names.
  return functions.sort((a, b) => a.name.localeCompare(b.name));
}

/** `@azure/functions-core` is on no registry. The worker makes it up when the library requires it. */
function provideCoreModule(core: object): void {
  const original = Module.prototype.require;
  Module.prototype.require = function (this: Module, id: string): unknown {
    return id === "@azure/functions-core" ? core : original.call(this, id);
  } as typeof original;
}

function bind(model: ProgrammingModel, metadata: Metadata, handler: unknown, log: Log): LoadedFunction {
  const trigger = Object.values(metadata.bindings).find(({ type }) => type.endsWith("Trigger"))!;
  return {
    name: metadata.name,
    trigger,
    async invoke({ data, triggerMetadata, callerGone }) {
      const invocation = model.getInvocationModel({
        invocationId: randomUUID(),
        metadata,
        request: { inputData: [{ name: trigger.name, data }], triggerMetadata },
        log: (_level: string, _category: string, message: string) => log(`${metadata.name}: ${message}`),
      });
      const { context, inputs } = await invocation.getArguments();
      const result = await invocation.invokeFunction(Object.assign(context, { callerGone }), inputs, handler);
      return (await invocation.getResponse(context, result)).returnValue;
    },
  };
}
