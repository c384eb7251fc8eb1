import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/**
 * A service that answers from a script, for faults that the real one cannot be made to have on cue.
 * Each route, such as "POST /api/evaluate", has a list of answers, of which the last repeats.
 * An answer is `{ status, headers, body }`, "drop" to break the connection, or a function that gives one.
 */
export async function startScriptedService(script, onFinished) {
  const calls: { route: string; key?: string; body: string; time: number }[] = [];
  const callsTo = (route) => calls.filter((call) => call.route === route);
  const server = createServer(async (request, response) => {
    const route = `${request.method} ${request.url}`;
    const key = request.headers["x-functions-key"] as string;
    calls.push({ route, key, body: await text(request), time: performance.now() });
    const answers = script[route] ?? [{ status: 404 }];
    const next = answers[Math.min(callsTo(route).length, answers.length) - 1];
    const answer = typeof next === "function" ? await next() : next;
    if (answer === "drop") return void request.socket.destroy();
    const { status = 200, headers, body } = answer;
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onFinished(stop);
  const url = `http://127.0.0.1:${server.address()!["port"]}`;
  return { url, calls, callsTo, stop, settings: { computeOn: "service", serviceUrl: url, key: "secret" } as const };
}
