import { signInOffered } from "../../shared/batch/sign-in.js";
import { CounterpriceError, type ErrorBody } from "../../shared/errors.js";
import type { Reply, Service } from "./service.js";
import { isRecord } from "./json.js";

const OR_COMPUTE_HERE = 'or choose "Compute on this computer" in Settings';

/** A 429 that waiting a moment will not mend. */
export const TOO_MANY_JOBS = "too-many-jobs";

export function signInRequired(): CounterpriceError {
  return new CounterpriceError(
    "service-sign-in",
    'The service needs you to sign in. Press "Sign in" at the top of the Counterprice pane.',
  );
}

export function unreachable(service: Service): CounterpriceError {
  return new CounterpriceError(
    "service-unreachable",
    `No answer from ${service.url}. Check your network and use "Test connection", ${OR_COMPUTE_HERE}.`,
  );
}

export function notCounterprice(service: Service): CounterpriceError {
  return new CounterpriceError(
    "wrong-service",
    `${service.url} answers, but not as a Counterprice service. Check the address in Settings.`,
  );
}

/** A failure that may pass, in the service's own words if it gave any. */
export function serviceFailed({ status, body }: Reply): CounterpriceError {
  const guess = `The service failed or is starting (${status}). Try again in a minute, ${OR_COMPUTE_HERE}.`;
  return new CounterpriceError("service-failed", statedError(body)?.message ?? guess);
}

/** The error that the service itself described, if the body holds one. */
export function statedError(body: unknown): CounterpriceError | undefined {
  const error = isRecord(body) ? body.error : undefined;
  const stated = isRecord(error) && typeof error.code === "string" && typeof error.message === "string";
  return stated ? CounterpriceError.from(body as ErrorBody) : undefined;
}

/** Explains a reply that is not the one hoped for. Azure's own refusals have no body. */
export function refusal(service: Service, { status, body }: Reply): CounterpriceError {
  const stated = statedError(body);
  // Signing in again would only bring the same token, so the service's owner has to hear why it was refused.
  if (stated?.code === "invalid-token" || stated?.code === "not-permitted") {
    return new CounterpriceError("service-forbidden", stated.message);
  }
  if (status === 401) return signInOffered(body) ? signInRequired() : keyError(service);
  if (status === 429 && stated?.code !== TOO_MANY_JOBS) {
    return new CounterpriceError("service-busy", `The service is still busy. Try again later, ${OR_COMPUTE_HERE}.`);
  }
  return stated ?? platformError(service, status);
}

function keyError(service: Service): CounterpriceError {
  return service.key === ""
    ? new CounterpriceError("key-missing", "The service needs a key. Enter it under Settings in the Counterprice pane.")
    : new CounterpriceError("key-refused", "The service refused the key. Copy its current key into Settings.");
}

function platformError(service: Service, status: number): CounterpriceError {
  if (status === 0 || (status >= 300 && status < 400)) {
    return new CounterpriceError(
      "service-redirects",
      `${service.url} redirects elsewhere, perhaps to a sign-in page. Put the service's own address in Settings.`,
    );
  }
  if (status === 403) {
    return new CounterpriceError(
      "service-forbidden",
      "The service turned this computer away (403). It may be stopped or limited to certain networks: ask its owner.",
    );
  }
  if (status === 413) {
    return new CounterpriceError(
      "limit-exceeded",
      `The data is too large to send. Use less of it, ${OR_COMPUTE_HERE}.`,
    );
  }
  return status >= 500 ? serviceFailed({ status, body: undefined }) : notCounterprice(service);
}
