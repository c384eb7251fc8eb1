import { ManagedIdentityCredential } from "@azure/identity";
import { BlobServiceClient } from "@azure/storage-blob";
import { QueueServiceClient } from "@azure/storage-queue";

/** The name of the storage connection, which the triggers and the SDK clients share. */
export const CONNECTION = "AzureWebJobsStorage";

/** Rides out some five seconds without storage. After that the caller gets 503, or the queue tries again. */
const CLIENT_OPTIONS = { retryOptions: { maxTries: 5, retryDelayInMs: 250, maxRetryDelayInMs: 2000 } };

export type StorageSettings = { connectionString: string } | { blobUri: string; queueUri: string; clientId?: string };

export interface StorageClients {
  blobs: BlobServiceClient;
  queues: QueueServiceClient;
}

/** A managed identity is used only where the settings ask for one by name. No other credential is ever searched for. */
export function storageSettings(env: NodeJS.ProcessEnv): StorageSettings | undefined {
  const connectionString = env[CONNECTION];
  if (connectionString) return { connectionString };

  const setting = (name: string): string | undefined => env[`${CONNECTION}__${name}`];
  const blobUri = setting("blobServiceUri");
  const queueUri = setting("queueServiceUri");
  if (setting("credential") !== "managedidentity" || !blobUri || !queueUri) return undefined;
  return { blobUri, queueUri, clientId: setting("clientId") };
}

export function connect(settings: StorageSettings): StorageClients {
  if ("connectionString" in settings) {
    return {
      blobs: BlobServiceClient.fromConnectionString(settings.connectionString, CLIENT_OPTIONS),
      queues: QueueServiceClient.fromConnectionString(settings.connectionString, CLIENT_OPTIONS),
    };
  }
  const credential = new ManagedIdentityCredential({ clientId: settings.clientId });
  return {
    blobs: new BlobServiceClient(settings.blobUri, credential, CLIENT_OPTIONS),
    queues: new QueueServiceClient(settings.queueUri, credential, CLIENT_OPTIONS),
  };
}
