import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { settings } from "../../functions/settings.js";
import { storageSettings } from "../../functions/storage/connection.js";
import { CONTAINERS } from "../../functions/storage/storage.js";
import { RUN_FILE_BYTES, RUN_FILE_ENDING } from "../../shared/batch/run-file.js";
import { LIMITS } from "../../shared/limits.js";
import { type LoadedFunction, loadApp } from "../../tools/host/app.js";
import { deploy } from "../../tools/host/template.js";

const [main, events, host] = ["infra/main.json", "infra/events.json", "host.json"].map((path) =>
  JSON.parse(readFileSync(path, "utf8")),
);
const resource = (template, type: string) => template.resources.find((it) => it.type.endsWith(type)).properties;
const site = resource(main, "/sites");
const appSettings = Object.fromEntries(site.siteConfig.appSettings.map(({ name, value }) => [name, value]));

let functions: LoadedFunction[];
beforeAll(async () => {
  functions = await loadApp(process.cwd(), console.error);
});
const ofType = (type: string) => functions.filter(({ trigger }) => trigger.type === type);

describe("the deployment is closed by default", () => {
  test("only health, the API document and the add-in's files are anonymous", () => {
    const open = ofType("httpTrigger").filter(({ trigger }) => trigger.authLevel !== "function");
    expect(open.map(({ trigger }) => trigger.route)).toEqual(["api/health", "api/openapi.json", "{*path}"]);
  });

  test("storage takes no key and no anonymous reader, and the site takes only HTTPS and no foreign origin", () => {
    expect(resource(main, "/storageAccounts")).toMatchObject({
      allowSharedKeyAccess: false,
      allowBlobPublicAccess: false,
    });
    expect(site.httpsOnly).toBe(true);
    expect(deploy().env.COUNTERPRICE_ALLOWED_ORIGINS).toBe("self");
    expect(JSON.stringify([main, events.outputs])).not.toMatch(/listKeys/i);
  });
});

test("sign-in is off until a client id is given, and then takes one tenant and no key", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const signInWith = (parameters: object) => {
    for (const [name, value] of Object.entries(deploy(parameters).env)) vi.stubEnv(name, value);
    return { ...settings.signIn(), keys: settings.keys() };
  };
  const [clientId, tenantId] = [randomUUID(), randomUUID()];
  const issuer = `https://login.microsoftonline.com/${tenantId}/v2.0`;
  expect(signInWith({})).toEqual({ keys: [] });
  expect(signInWith({ clientId, tenantId })).toEqual({ issuer, audience: clientId, tenant: tenantId, keys: [] });
  expect(signInWith({ clientId, tenantId, key: "old" }).keys).toEqual(["old"]);
});

describe("for the operator", () => {
  test("the alerts ask for events that the app logs, and sampling drops none", () => {
    const asked = JSON.stringify(main.variables.alerts).matchAll(/entry\.event == '([\w-]+)'/g);
    const names = [...asked].map(([, name]) => name);
    expect(names).toEqual(["job-ended", "request", "message-poisoned"]);
    for (const name of names) expect(readFileSync("functions/events.ts", "utf8")).toMatch(new RegExp(`${name}"?: \\{`));
    expect(host.logging.applicationInsights.samplingSettings.excludedTypes.split(";")).toContain("Trace");
  });

  test("a lifecycle rule covers each of the app's containers, and not the one that holds its code", () => {
    const { rules } = resource(main, "/managementPolicies").policy;
    const covered = rules.flatMap(({ definition }) => definition.filters.prefixMatch);
    expect(covered.sort()).toEqual(
      Object.values(CONTAINERS)
        .map((name) => `${name}/`)
        .sort(),
    );
  });

  test("the guide's ceiling on cost counts every scale group", () => {
    const groups = 2 + ofType("queueTrigger").length + ofType("timerTrigger").length;
    const most = groups * Number(deploy().parameters.maximumInstanceCount);
    expect(readFileSync("docs/deployment.md", "utf8")).toMatch(
      new RegExp(`${groups} scale groups.* ${most} instances`),
    );
  });

  test("azd gives the templates only parameters that they have, and uses only outputs that exist", () => {
    const bicep = readFileSync("infra/azd/main.bicep", "utf8");
    const namesIn = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, name]) => name);
    const [toMain, toEvents] = namesIn(bicep, /params: \{([^}]*)\}/g).map((block) => namesIn(block, /(\w+):/g));
    expect(Object.keys(main.parameters)).toEqual(expect.arrayContaining(toMain));
    expect(Object.keys(events.parameters)).toEqual(expect.arrayContaining(toEvents));
    const { parameters } = JSON.parse(readFileSync("infra/azd/main.parameters.json", "utf8"));
    expect(Object.keys(parameters).sort()).toEqual(namesIn(bicep, /^param (\w+)/gm).sort());
    const used = namesIn(readFileSync("azure.yaml", "utf8"), /\$(?:\{|env:)?(\w+)/g);
    expect(namesIn(bicep, /^output (\w+)/gm)).toEqual(expect.arrayContaining(used));
  });
});

describe("the templates fit the app", () => {
  test.each([main, events])("template %# uses exactly the parameters and variables that it declares", (template) => {
    for (const kind of ["parameters", "variables"]) {
      const used = [...JSON.stringify(template).matchAll(new RegExp(`${kind}\\('(\\w+)'\\)`, "g"))].map(
        ([, name]) => name,
      );
      expect(new Set(used)).toEqual(new Set(Object.keys(template[kind])));
    }
  });

  test("its settings select the managed identity, and the app reads each of ours", () => {
    expect(storageSettings(appSettings)).toHaveProperty("clientId", expect.stringContaining("clientId"));
    const source = readFileSync("functions/settings.ts", "utf8");
    for (const name of Object.keys(appSettings).filter((it) => it.startsWith("COUNTERPRICE"))) {
      expect(source).toContain(name);
    }
  });

  test("it makes the app's containers and queues", () => {
    const names = main.resources.map(({ name }) => name).join();
    for (const container of Object.values(CONTAINERS)) expect(names).toContain(`/default/${container}'`);
    expect(new Set(main.variables.queues)).toEqual(
      new Set(ofType("queueTrigger").map(({ trigger }) => trigger.queueName)),
    );
  });

  test("Event Grid sends run files, from the same account, to the blob trigger", () => {
    const [{ name, trigger }] = ofType("blobTrigger");
    const { filter, destination } = resource(events, "/eventSubscriptions");
    const [, container] = /containers\/(\w+)\/blobs\/$/.exec(filter.subjectBeginsWith)!;
    expect(trigger).toMatchObject({ source: "EventGrid", path: `${container}/{name}` });
    expect(filter).toMatchObject({ subjectEndsWith: RUN_FILE_ENDING, isSubjectCaseSensitive: false });
    expect(destination.properties.endpointUrl).toContain(`functionName=Host.Functions.${name}&`);
    expect(events.variables.storageName).toBe(main.variables.storageName);
  });

  test("the catch-all route is tried last", () => {
    expect(ofType("httpTrigger").at(-1)!.trigger.route).toBe("{*path}");
  });

  test("an instance has places to spare for files and polls, and the largest form passes the host's own limit", () => {
    const { parameters, env } = deploy();
    expect(parameters).toMatchObject({ instanceMemoryMB: 4096, httpConcurrency: 8 });
    expect(env.COUNTERPRICE_WORKERS).toBe("2");
    expect(Number(env.FUNCTIONS_REQUEST_BODY_SIZE_LIMIT)).toBeGreaterThan(LIMITS.bytes + RUN_FILE_BYTES);
  });

  test("an instance takes one message at a time, and our deadlines come before Azure's", () => {
    expect(host.extensions.queues).toMatchObject({ batchSize: 1, newBatchThreshold: 0 });
    const [hours, minutes] = host.functionTimeout.split(":").map(Number);
    expect(settings.stepSeconds()).toBeLessThan(3600 * hours + 60 * minutes);
    expect(settings.requestSeconds()).toBeLessThan(230);
  });
});
