/** `npm run bench:load`: many signed-in users beside one long batch run, all on this computer. */
import { Command } from "commander";
import { setMaxListeners } from "node:events";
import { cpus, loadavg } from "node:os";
import { setTimeout } from "node:timers/promises";
import type { EvaluationResult } from "../shared/api/result/schema.js";
import { hasEnded, type JobList, type JobStatus } from "../shared/batch/job-status.js";
import { startAzurite } from "./host/azurite.js";
import { startInstance } from "./host/instance.js";
import { Issuer } from "./host/issuer.js";
import { deploy } from "./host/template.js";
import { table } from "./markdown.js";
import { Random } from "./study/random.js";

const POLL_MILLISECONDS = 2000;
const [USER_ROWS, SEGMENT_ROWS] = [200, 100];

const flags = new Command("npm run bench:load --")
  .description("Each user opens the pane and runs a small job, while one more user's batch run goes on.")
  .option("--users <count>", "how many users", Number, 200)
  .option("--segments <count>", "the batch run's segments", Number, 1000)
  .option("--over <seconds>", "the time over which the users arrive", Number, 60)
  .option("--deadline <seconds>", "when to give up", Number, 1800)
  .parse()
  .opts<Record<"users" | "segments" | "over" | "deadline", number>>();

const deadline = AbortSignal.timeout(1000 * flags.deadline);
setMaxListeners(Infinity, deadline);
const waits = new Map<string, number[]>();
const faults: string[] = [];

function note(what: string, seconds: number): void {
  waits.set(what, [...(waits.get(what) ?? []), seconds]);
}

function check(holds: boolean, fault: string): void {
  if (!holds) faults.push(fault);
}

/** Calls the service as one person, and notes how long that took. */
async function ask<Body>(
  person: string,
  what: string,
  path: string,
  init: RequestInit = {},
  status = 200,
): Promise<Body> {
  const headers = { authorization: `Bearer ${await issuer.token(person)}` };
  const started = performance.now();
  const response = await fetch(http.url + path, { ...init, headers, signal: deadline });
  const text = await response.text();
  note(what, (performance.now() - started) / 1000);
  check(response.status === status, `${what} answered ${response.status} to ${person}, not ${status}.`);
  return (text.startsWith("{") ? JSON.parse(text) : text) as Body;
}

async function follow(person: string, id: string, until: (job: JobStatus) => boolean = hasEnded): Promise<JobStatus> {
  for (;;) {
    const job = await ask<JobStatus>(person, "A poll", `/api/jobs/${id}`);
    if (until(job)) return job;
    await setTimeout(POLL_MILLISECONDS, undefined, { signal: deadline });
  }
}

function offers(seed: string, rows: number): [income: number, price: number, bought: number][] {
  const random = new Random(seed);
  return Array.from({ length: rows }, () => {
    const price = Math.round(100 + random.normal(10));
    return [Math.round(50 + random.normal(15)), price, Number(random.normal(20) > price - 100)];
  });
}

function submitBatch(): Promise<JobStatus> {
  const rows = offers("batch", flags.segments * SEGMENT_ROWS).map((row, at) => [
    `store ${at % flags.segments}`,
    ...row,
  ]);
  const run = {
    data: "offers.csv",
    price: "price",
    demand: "bought",
    segmentBy: "store",
    policies: [{ multiplier: 1.05 }],
  };
  const body = new FormData();
  body.set("run", JSON.stringify(run));
  body.set("data", new Blob([["store,income,price,bought", ...rows].join("\n")]), "offers.csv");
  return ask("batcher", "Submitting", "/api/batches", { method: "POST", body }, 202);
}

/** One user's visit. It ends by trying the job that was submitted before theirs, which is someone else's. */
async function visit(person: string, submitted: string[]): Promise<void> {
  await ask(person, "A pane file", "/pane.js");
  await ask(person, "Health", "/api/health");
  const rows = offers(person, USER_ROWS);
  const history = {
    features: rows.map(([x]) => [x]),
    price: rows.map((row) => row[1]),
    demand: rows.map((row) => row[2]),
  };
  const body = JSON.stringify({ history, policies: [{ name: person, multiplier: 1.05 }] });
  const { id } = await ask<JobStatus>(person, "Submitting", "/api/jobs", { method: "POST", body }, 202);
  const others = submitted[submitted.push(id) - 2];

  check((await follow(person, id)).status === "succeeded", `The job of ${person} did not succeed.`);
  const result = await ask<EvaluationResult>(person, "Fetching a result", `/api/jobs/${id}/result`);
  check(result.policies?.[0].name === person, `${person} got another's result.`);
  const { jobs } = await ask<JobList>(person, "Listing one's jobs", "/api/jobs");
  check(jobs.length === 1 && jobs[0].id === id, `The list of ${person} is not their one job.`);
  for (const [method, path] of [
    ["GET", ""],
    ["GET", "/result"],
    ["DELETE", ""],
  ]) {
    await ask(person, "Trying another's job", `/api/jobs/${others}${path}`, { method }, 404);
  }
}

/** The waits in the queue come from the service's own log, which must have one ending for each job. */
function noteEndings(submitted: string[]): void {
  const lines = queue.log().match(/\{"event":"job-ended".*/g) ?? [];
  const endings = lines.map(
    (line) => JSON.parse(line) as { job: string; kind: string; waitedSeconds: number; seconds: number },
  );
  check(
    endings
      .map(({ job }) => job)
      .sort()
      .join() === submitted.toSorted().join(),
    "The log lacks one ending for each job.",
  );
  for (const { kind, waitedSeconds, seconds } of endings) {
    if (kind !== "batch") note("A small job, until it starts", waitedSeconds);
    note(kind === "batch" ? "The batch run, until it ends" : "A small job, until it ends", seconds);
  }
}

function report(): string {
  const rows = [...waits].map(([what, seconds]) => {
    const sorted = seconds.toSorted((a, b) => a - b);
    return [
      what,
      String(sorted.length),
      ...[0.5, 0.95, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1].toFixed(2)),
    ];
  });
  return table(["Wait", "Count", "Median s", "95% s", "Longest s"], rows);
}

const [issuer, azurite] = await Promise.all([Issuer.start(), startAzurite()]);
const { azure, env } = deploy();
const [http, queue] = await Promise.all(
  [true, false].map((httpOnly) =>
    startInstance({ storage: azurite.connectionString, azure: { ...azure, httpOnly } }, { ...env, ...issuer.env }),
  ),
);
try {
  const { id } = await submitBatch();
  const submitted = [id];
  await follow("batcher", id, (job) => hasEnded(job) || Boolean(job.segments?.finished));
  const arrive = async (_: unknown, user: number): Promise<void> => {
    await setTimeout((1000 * flags.over * user) / flags.users);
    await visit(`user-${user}`, submitted);
  };
  await Promise.all(Array.from({ length: flags.users }, arrive));
  const meanwhile = (await follow("batcher", id, () => true)).segments?.finished;
  const { status, segments } = await follow("batcher", id);
  check(
    status === "succeeded" && segments?.finished === flags.segments && !segments.failed,
    "The batch run lost work.",
  );
  noteEndings(submitted);

  console.log(
    `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, load average ${loadavg()[1].toFixed(1)}`,
  );
  console.log(`The last of ${flags.users} users left when ${meanwhile} of ${flags.segments} segments were done.\n`);
  console.log(`${report()}\n\n${faults.join("\n") || "No job was lost, and nobody saw another's."}`);
  process.exitCode = Number(faults.length > 0);
} finally {
  await Promise.all([http.stop(), queue.stop(), azurite.stop(), issuer.stop()]);
}
