/** `npm run bench:service`: the peak memory of one instance at the limits, as the template deploys it. */
import { ContainerClient } from "@azure/storage-blob";
import { Command, Option } from "commander";
import { once } from "node:events";
import { request } from "node:http";
import { cpus } from "node:os";
import { setTimeout } from "node:timers/promises";
import { ServiceClient } from "../cli/batch/service-client.js";
import { toJsonBytes } from "../shared/batch/json.js";
import { LIMITS, REQUEST_LIMITS } from "../shared/limits.js";
import { startAzurite } from "./host/azurite.js";
import { type Instance, startInstance } from "./host/instance.js";
import { deploy } from "./host/template.js";
import { table } from "./markdown.js";
import { Random } from "./study/random.js";

/** Memory does not depend on the tolerance, and a loose one saves time. */
const OPTIONS = { tolerance: 0.5 };
const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(0);

interface History {
  features: number[][];
  price: number[];
  demand: number[];
}

/** As many cells as are allowed, with enough digits to come close to the limit on bytes. */
function largestHistory({ rows, cells }: { rows: number; cells: number }, digits: number): History {
  const random = new Random("memory");
  const features = Array.from({ length: rows }, () =>
    random.cube(Math.floor(cells / rows)).map((x) => Number(x.toFixed(digits))),
  );
  const price = features.map(([x]) => Number((100 + 5 * x + random.normal(5)).toFixed(2)));
  return { features, price, demand: price.map((offered) => Number(random.normal(20) > offered - 100)) };
}

function start(httpOnly: boolean): Promise<Instance> {
  // A slow machine must not end the solve before its peak.
  const patient = { COUNTERPRICE_REQUEST_SECONDS: "3000" };
  return startInstance({ storage: azurite.connectionString, azure: { ...azure, httpOnly } }, { ...env, ...patient });
}

/** Unlike fetch, this waits for an answer however long it takes. */
async function postWhole(url: string, body: Uint8Array): Promise<number> {
  const [response] = await once(request(url, { method: "POST" }).end(body), "response");
  await once(response.resume(), "end");
  return response.statusCode;
}

async function wholeBodies(): Promise<string[][]> {
  const history = largestHistory(REQUEST_LIMITS, 13);
  const body = toJsonBytes({ history, policies: [{ multiplier: 1.05 }], options: OPTIONS });
  const instance = await start(true);
  const callers = Array.from({ length: Number(bodies) }, () => `${instance.url}/api/evaluate`);
  const statuses = await Promise.all(callers.map((url) => postWhole(url, body)));
  const work = `${callers.length} × ${megabytes(body.length)} MB as one body (answered ${statuses.join(", ")})`;
  return [["HTTP", work, megabytes(await instance.stop())]];
}

/** A file that is too large to upload goes to the runs container. Gives its job's id, once the job is under way. */
async function drop(runFile: Uint8Array, data: Uint8Array): Promise<string> {
  const [runs, jobs] = ["runs", "jobs"].map((name) => new ContainerClient(azurite.connectionString, name));
  await Promise.all([runs.createIfNotExists(), jobs.createIfNotExists()]);
  await runs.uploadBlockBlob("offers.csv", data, data.length);
  await runs.uploadBlockBlob("sheet.run.json", runFile, runFile.length);
  for (;;) {
    for await (const { name } of jobs.listBlobsFlat()) {
      const [id, part] = name.split("/");
      if (part === "work" && (await jobs.getBlobClient(`${id}/job.json`).exists())) return id;
    }
    await setTimeout(500);
  }
}

/** A batch run of one segment: a search, or as many policies as the limit on weights allows. */
async function batchRun({ features, price, demand }: History, search = false): Promise<string[][]> {
  const header = ["price", "bought", ...features[0].map((_, column) => `x${column}`)];
  const data = Buffer.from([header, ...features.map((row, i) => [price[i], demand[i], ...row])].join("\n"));
  const length = Math.floor(LIMITS.weights / price.length);
  const task = search
    ? { search: {} }
    : { policies: Array.from({ length }, (_, i) => ({ multiplier: 1.03 + i / 1000 })) };
  const runFile = toJsonBytes({ data: "offers.csv", price: "price", demand: "bought", ...task, options: OPTIONS });

  const [http, queue] = await Promise.all([start(true), start(false)]);
  const client = new ServiceClient(http.url);
  const isDropped = data.length > LIMITS.bytes;
  const id = isDropped ? await drop(runFile, data) : (await client.submit(runFile, data)).id;
  const outputs = await client.outputsWhenDone(id, {});
  const fetched = Object.values(outputs).reduce((total, { length }) => total + length, 0);
  const size = `${price.length.toLocaleString("en-US")} rows of ${features[0].length} features`;
  return [
    [
      "HTTP",
      `${megabytes(data.length)} MB ${isDropped ? "dropped" : "in"} and ${megabytes(fetched)} MB out, in parts`,
      megabytes(await http.stop()),
    ],
    ["Queue", `That batch run: ${size}, ${search ? "a search" : `${length} policies`}`, megabytes(await queue.stop())],
  ];
}

const PARTS: Record<string, () => Promise<string[][]>> = {
  whole: wholeBodies,
  parts: () => batchRun(largestHistory(REQUEST_LIMITS, 13)),
  sheet: () => batchRun(largestHistory(LIMITS, 6)),
  search: () => batchRun(largestHistory(LIMITS, 6), true),
  dropped: () => batchRun(largestHistory(LIMITS, 20), true),
};

const { only, bodies } = new Command("npm run bench:service --")
  .description("Measures the service's peak memory at the limits. It needs 8 GB, and takes some minutes.")
  .addOption(new Option("--only <name>", "measure one kind of work").choices(Object.keys(PARTS)))
  .option("--bodies <count>", "how many whole bodies to post at once", "1")
  .parse()
  .opts<{ only?: string; bodies: string }>();

const { azure, env, parameters } = deploy();
const azurite = await startAzurite();
try {
  const rows: string[][] = [];
  for (const name of only ? [only] : Object.keys(PARTS)) rows.push(...(await PARTS[name]()));
  console.log(`${cpus()[0].model}, Node ${process.version}, instances of ${parameters.instanceMemoryMB} MB\n`);
  console.log(table(["Instance", "Work", "Peak MB"], rows));
} finally {
  await azurite.stop();
}
