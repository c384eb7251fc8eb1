// The pane, the formulas and the command, each with the real MSAL, against an issuer on loopback.
import axe from "axe-core";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser, openExcel, openPlainBrowser } from "../office/index.js";
import { dataBook } from "../pane/support/driver.js";
import { REPORT } from "../pane/support/report-sheet.js";
import { call, eventually, localOutputs, post } from "./support/client.js";
import { startService } from "./support/index.js";
import { offers, offersCsv, RUN_FILE, smallRequest } from "./support/offers.js";
import { addBroker, addDialogs } from "./support/office-sign-in.js";
import { startSecureIssuer } from "./support/secure-issuer.js";

let secure: Awaited<ReturnType<typeof startSecureIssuer>>;
let issuer: typeof secure.issuer;
let browser, service;
beforeAll(async () => {
  [secure, browser] = await Promise.all([startSecureIssuer(), launchBrowser()]);
  issuer = secure.issuer;
  // Every run becomes a job.
  service = await startService({ env: { ...issuer.env, ...secure.trust, COUNTERPRICE_DIRECT_SECONDS: "0.000001" } });
});
afterAll(() => Promise.all([browser?.close(), service?.stop(), secure?.stop()]));
beforeEach(() => void Object.assign(issuer, { tokenSeconds: 3600, needsPerson: false }).grants.splice(0));

const headersOf = async (person: string) => ({ authorization: `Bearer ${await issuer.token(person)}` });
const jobsOf = async (person: string) =>
  (await call(`${service.url}/api/jobs`, { headers: await headersOf(person) })).body.jobs;

describe("the pane", () => {
  async function device(person: string) {
    issuer.person = person;
    const context = await browser.newContext({ ignoreHTTPSErrors: true, reducedMotion: "reduce" });
    onTestFinished(() => context.close());
    return context;
  }
  const press = ({ page }, name: string) => page.getByRole("button", { name, exact: true }).click();
  const shows = ({ page }, text: string) => page.getByText(text).first().waitFor();

  const columns = ["income", "price", "bought"].map((name) => offers(40).map((row) => [row[name]]));
  const estimate = (pane) => pane.call("ESTIMATE", [...columns, 1.05]);

  async function startRun(pane) {
    await press(pane, "Use selection");
    await pane.page.getByLabel("Try", { exact: true }).selectOption("percent");
    await press(pane, "Run");
  }

  test("takes tokens from Excel unasked, for formulas too, and outlives one that expires during a job", async () => {
    const [context, workbook] = [await device("ann"), dataBook()];
    const asked = await addBroker(context, issuer);
    const pane = await openExcel(browser, { context, url: service.url, workbook });
    await shows(pane, "Signed in as ann@example.test");
    const scope = `api://${issuer.audience}/access_as_user`;
    expect(asked).toMatchObject([{ method: "GetToken", clientId: issuer.audience, scope }]);

    // The first poll arrives as it would after an hour.
    const authorization = `Bearer ${await issuer.token("ann", { exp: 1 })}`;
    const late = (route) => route.continue({ headers: { ...route.request().headers(), authorization } });
    await pane.page.route("**/api/jobs/*", late, { times: 1 });
    await startRun(pane);
    await shows(pane, "Written to the sheet");
    expect(workbook.sheetNames).toContain(REPORT);
    expect(service.log()).toContain("token-expired");
    expect(asked.map(({ method }) => method)).toEqual(["GetToken", "GetToken"]);

    expect(await estimate(pane)).toEqual({ value: expect.any(Number) });
    expect(pane.errors).toEqual([]);
  });

  test("keeps a job whose owner must sign in again, and a formula never asks", async () => {
    const [context, workbook] = [await device("bea"), dataBook()];
    const asked = await addBroker(context, issuer);
    // Too short for MSAL to keep, so that each call needs the broker.
    issuer.tokenSeconds = 3;
    const pane = await openExcel(browser, { context, url: service.url, workbook });
    await pane.page.route("**/api/jobs/*", (route) => route.fulfill({ json: { status: "running" } }));
    await startRun(pane);
    await shows(pane, "You can close this");
    issuer.needsPerson = true;
    await shows(pane, "The service needs you to sign in");

    const formula = await estimate(pane);
    expect(formula).toMatchObject({ error: "#N/A", message: expect.stringContaining("Sign in") });
    expect(asked.map(({ method }) => method)).not.toContain("GetTokenPopup");

    await pane.page.unroute("**/api/jobs/*");
    issuer.tokenSeconds = 3600;
    await press(pane, "Sign in");
    await shows(pane, "Written to the sheet");
    expect(await jobsOf("bea")).toHaveLength(1);
  });

  test("signs in through a dialog in an Excel with no broker, and lists only its user's jobs", async () => {
    for (const person of ["carl", "stranger"]) {
      await post(`${service.url}/api/jobs`, smallRequest(), { headers: await headersOf(person) });
    }
    const [context, workbook] = [await device("carl"), dataBook()];
    const dialogs = await addDialogs(context);
    const pane = await openExcel(browser, { context, url: service.url, workbook });
    dialogs.userCloses = true;
    await press(pane, "Sign in");
    await eventually(() => expect(dialogs.opened).toBe(1));
    dialogs.userCloses = false;
    await press(pane, "Sign in");
    await shows(pane, "Signed in as carl@example.test");
    // The office.js on npm starts custom functions in every page, and in a dialog that fails.
    const errors = [...dialogs.errors.filter((error) => !error.includes("reading 'register'")), ...pane.errors];
    expect([dialogs.closed, issuer.grants, errors]).toEqual([1, ["authorization_code"], []]);

    await pane.page.getByText("Your jobs").click();
    await press(pane, "Write the report sheet");
    await eventually(() => expect(workbook.sheetNames).toContain(REPORT));
    expect(await pane.page.locator(".jobs li").count()).toBe(1);
    await pane.page.locator(".run-bar progress").waitFor({ state: "detached" });
    await press(pane, "Delete");
    await press(pane, "Delete the job");
    await shows(pane, "You have no jobs");
    expect([await jobsOf("carl"), await jobsOf("stranger")]).toMatchObject([
      [{ status: "cancelled" }],
      [{ status: "succeeded" }],
    ]);
  });

  test("signs in through a pop-up in a browser, stays signed in, and signs out", async () => {
    const body = new FormData();
    body.set("run", JSON.stringify(RUN_FILE));
    body.set("data", new Blob([offersCsv(2)]), "offers.csv");
    await call(`${service.url}/api/batches`, { method: "POST", body, headers: await headersOf("dan") });
    const pane = await openPlainBrowser(browser, { context: await device("dan"), url: service.url });
    await press(pane, "Sign in");
    await shows(pane, "Signed in as dan@example.test");
    await pane.page.reload();
    await pane.page.getByText("Your jobs").click();
    const [download] = await Promise.all([pane.page.waitForEvent("download"), press(pane, "summary.csv")]);
    expect(readFileSync(await download.path(), "utf8")).toBe(
      (await localOutputs(RUN_FILE, offersCsv(2)))["summary.csv"],
    );

    await pane.page.evaluate(axe.source);
    expect(await pane.page.evaluate(async () => (await window.axe.run(".account")).violations)).toEqual([]);

    await press(pane, "Sign out");
    await pane.page.reload();
    await shows(pane, "Sign in with your work account");
    expect([issuer.grants, pane.errors]).toEqual([["authorization_code"], []]);
  });

  test("gives no token unasked to a service at another address", async () => {
    const context = await device("eve");
    const asked = await addBroker(context, issuer);
    const serviceUrl = service.url.replace("127.0.0.1", "localhost");
    const settings = JSON.stringify({ formatVersion: 1, computeOn: "service", serviceUrl, key: "" });
    await context.addInitScript((text) => localStorage.setItem("counterprice.settings", text), settings);
    const pane = await openExcel(browser, { context, url: service.url, workbook: dataBook() });
    await shows(pane, "Sign in with your work account to use localhost");
    expect(asked).toEqual([]);
    await press(pane, "Sign in");
    await shows(pane, "Signed in as eve@example.test");
  });
});

describe("the command", () => {
  const command = (args: string, env = {}) =>
    promisify(execFile)(process.execPath, [resolve("dist/cli/main.js"), ...args.split(" ")], {
      cwd: secure.folder,
      env: { ...process.env, ...secure.trust, COUNTERPRICE_URL: service.url, XDG_CONFIG_HOME: secure.folder, ...env },
    });
  const refusal = (words: string) => ({ code: 2, stderr: expect.stringContaining(words) });
  beforeAll(() => {
    writeFileSync(join(secure.folder, "stores.run.json"), JSON.stringify(RUN_FILE));
    writeFileSync(join(secure.folder, "offers.csv"), offersCsv(2));
  });

  /** Stands for the person's browser, which visits the issuer and posts its answer to the command. */
  async function login() {
    const running = command("login");
    let printed = "";
    running.child.stderr!.on("data", (chunk) => (printed += chunk));
    const address = await eventually(() => /(https:\S+)\s/.exec(printed)![1]);
    const [answer] = await once(get(address, { ca: secure.ca }), "response");
    const { origin, searchParams } = new URL(answer.resume().headers.location);
    await fetch(origin, { method: "POST", body: searchParams });
    return (await running).stderr;
  }

  test("signs a person in, renews their token while it waits, and loses no job when that fails", async () => {
    await expect(command("batch list")).rejects.toMatchObject(refusal("counterprice login"));
    Object.assign(issuer, { person: "fay", tokenSeconds: 200 });
    expect(await login()).toContain("as fay@example.test");
    const saved = join(secure.folder, "counterprice", readdirSync(join(secure.folder, "counterprice"))[0]);
    if (process.platform !== "win32") expect(statSync(saved).mode & 0o077).toBe(0);

    const id = (await command("batch submit stores.run.json --no-wait")).stdout.trim();
    issuer.needsPerson = true;
    await expect(command(`batch wait ${id}`)).rejects.toMatchObject(refusal("Any job runs on"));
    issuer.needsPerson = false;
    expect((await command(`batch wait ${id}`)).stdout).toContain("store 1");
    expect(issuer.grants.filter((grant) => grant === "refresh_token").length).toBeGreaterThan(3);
    expect((await command("batch list")).stdout).toMatch(new RegExp(`${id} +batch +succeeded`));

    issuer.person = "gus";
    expect((await command("login --device-code")).stderr).toMatch(/enter CODE[^]*as gus@example.test/);
    await command("logout");
    expect(readdirSync(join(secure.folder, "counterprice"))).toEqual([]);
  });

  test("signs a program in with its secret, or takes a token as given", async () => {
    const secret = { COUNTERPRICE_CLIENT_ID: "robot", COUNTERPRICE_CLIENT_SECRET: "secret" };
    await expect(command("batch list", secret)).rejects.toMatchObject(refusal("COUNTERPRICE_ISSUER"));
    const id = (await command("batch submit stores.run.json --no-wait", { ...secret, ...issuer.env })).stdout.trim();
    const listed = await command("batch list --json", { COUNTERPRICE_TOKEN: await issuer.token("robot") });
    expect([JSON.parse(listed.stdout).jobs[0].id, issuer.grants]).toEqual([id, ["client_credentials"]]);
    const expired = { COUNTERPRICE_TOKEN: await issuer.token("robot", { exp: 1 }) };
    await expect(command(`batch wait ${id}`, expired)).rejects.toMatchObject(refusal("has expired"));
  });
});
