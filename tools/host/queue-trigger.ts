import { type DequeuedMessageItem, QueueClient } from "@azure/storage-queue";
import { once } from "node:events";
import type { LoadedFunction, Log } from "./app.js";
import type { QueueConfig } from "./config.js";
import { NO_RETRIES, rest } from "./polling.js";

const FIRST_POLL_SECONDS = 0.05;

export interface QueueOptions extends QueueConfig {
  storage: string;
  /** How long a message stays hidden if this host dies while holding it. */
  leaseSeconds: number;
  stopping: AbortSignal;
  log: Log;
}

/** Feeds a queue to its function one message at a time, with the retries and poison queue of Microsoft's host. */
export async function runQueueTrigger(target: LoadedFunction, options: QueueOptions): Promise<void> {
  const queue = new QueueClient(options.storage, target.trigger.queueName!, NO_RETRIES);
  let pollSeconds = FIRST_POLL_SECONDS;
  while (!options.stopping.aborted) {
    try {
      const received = await queue.receiveMessages({ visibilityTimeout: options.leaseSeconds });
      const [message] = received.receivedMessageItems;
      if (message) {
        await deliver(target, queue, message, options);
        pollSeconds = FIRST_POLL_SECONDS;
        continue;
      }
    } catch {
      // The queue does not exist yet, or storage is down. A message in hand comes back when its lease ends.
    }
    await rest(pollSeconds, options.stopping);
    pollSeconds = Math.min(2 * pollSeconds, options.maxPollingSeconds);
  }
}

async function deliver(
  target: LoadedFunction,
  queue: QueueClient,
  message: DequeuedMessageItem,
  options: QueueOptions,
): Promise<void> {
  // A poison queue has none of its own, so its messages are tried until they succeed.
  const triesLeft = queue.name.endsWith("-poison") ? Infinity : options.maxDequeueCount - message.dequeueCount;
  // A message that kills its host is never seen to fail, only to come back too often.
  if (triesLeft < 0) return moveToPoisonQueue(queue, message, options);

  const finished = new AbortController();
  const renewing = renewLease(queue, message, options.leaseSeconds, finished.signal);
  const outcome = await Promise.race([
    invoke(target, message, options.log),
    once(options.stopping, "abort", { signal: finished.signal }).then(
      () => "interrupted" as const,
      () => undefined,
    ),
  ]);
  finished.abort();
  await renewing;

  if (outcome === "done") await queue.deleteMessage(message.messageId, message.popReceipt);
  else if (outcome === "interrupted") await hide(queue, message, 0);
  else if (triesLeft > 0) await hide(queue, message, options.retrySeconds);
  else await moveToPoisonQueue(queue, message, options);
}

async function invoke(target: LoadedFunction, message: DequeuedMessageItem, log: Log): Promise<"done" | "failed"> {
  try {
    await target.invoke({
      data: { string: Buffer.from(message.messageText, "base64").toString() },
      triggerMetadata: { Id: { string: message.messageId }, DequeueCount: { int: message.dequeueCount } },
    });
    return "done";
  } catch (thrown) {
    log(`${target.name} failed on try ${message.dequeueCount}: ${String(thrown)}`);
    return "failed";
  }
}

async function renewLease(
  queue: QueueClient,
  message: DequeuedMessageItem,
  leaseSeconds: number,
  finished: AbortSignal,
): Promise<void> {
  for (;;) {
    await rest(leaseSeconds / 3, finished);
    if (finished.aborted) return;
    // A lost lease only means a second delivery, which the functions must bear anyway.
    await hide(queue, message, leaseSeconds).catch(() => undefined);
  }
}

async function hide(queue: QueueClient, message: DequeuedMessageItem, seconds: number): Promise<void> {
  const { messageId, popReceipt, messageText } = message;
  message.popReceipt = (await queue.updateMessage(messageId, popReceipt, messageText, seconds)).popReceipt!;
}

async function moveToPoisonQueue(
  queue: QueueClient,
  message: DequeuedMessageItem,
  options: QueueOptions,
): Promise<void> {
  const poison = new QueueClient(options.storage, `${queue.name}-poison`, NO_RETRIES);
  await poison.createIfNotExists();
  await poison.sendMessage(message.messageText);
  await queue.deleteMessage(message.messageId, message.popReceipt);
  options.log(`A message moved to ${poison.name} after ${options.maxDequeueCount} tries.`);
}
