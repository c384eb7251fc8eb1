import { createServer, type IncomingMessage, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { type Azurite, connectionStringFor } from "../../../tools/host/azurite.js";
import { listen, LOOPBACK } from "../../../tools/host/ports.js";

/** Stands between a host and Azurite, to watch storage calls, cut them off, or send each queue message twice. */
export async function startRelay(azurite: Azurite) {
  const relay = {
    down: false,
    doubling: false,
    messages: [] as Record<string, unknown>[],
    /** Blobs that were written, once for each write. */
    written: [] as string[],
    afterCall: undefined as ((method: string, path: string) => void) | undefined,
  };

  async function pass(incoming: IncomingMessage, port: number) {
    const { method = "", url = "", headers } = incoming;
    const path = url.split("?")[0];
    const body = await buffer(incoming);
    const forward = async () => {
      const answer = await new Promise<IncomingMessage>((resolve, reject) => {
        request({ host: LOOPBACK, port, method, path: url, headers, agent: false }, resolve)
          .on("error", reject)
          .end(body);
      });
      return { answer, body: await buffer(answer) };
    };
    if (method === "POST" && path.endsWith("/messages")) {
      relay.messages.push(JSON.parse(atob(/<MessageText>(.*)<\/MessageText>/.exec(body.toString())![1])));
      if (relay.doubling) await forward();
    }
    const forwarded = await forward();
    if (method === "PUT" && forwarded.answer.statusCode === 201) relay.written.push(path);
    relay.afterCall?.(method, path);
    return forwarded;
  }

  const servers = [azurite.blobPort, azurite.queuePort].map((port) =>
    createServer({ keepAliveTimeout: 120_000 }, (incoming, outgoing) => {
      if (relay.down) {
        return void outgoing.destroy();
      }
      pass(incoming, port).then(
        ({ answer, body }) => outgoing.writeHead(answer.statusCode!, answer.headers).end(body),
        () => outgoing.destroy(),
      );
    }),
  );
  const [blobPort, queuePort] = await Promise.all(servers.map((server) => listen(server, 0)));
  return Object.assign(relay, {
    storage: connectionStringFor({ blobPort, queuePort }),
    stop: () => servers.forEach((server) => server.close().closeAllConnections()),
  });
}
