import { createCA, createCert } from "mkcert";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Issuer } from "../../../tools/host/issuer.js";

/** An issuer that MSAL accepts, and the environment in which a process of ours trusts its certificate. */
export async function startSecureIssuer() {
  const ca = await createCA({ organization: "Test", countryCode: "GB", state: "Test", locality: "Test", validity: 1 });
  const issuer = await Issuer.start(await createCert({ ca, domains: ["127.0.0.1"], validity: 1 }));
  const folder = mkdtempSync(join(tmpdir(), "counterprice-issuer-"));
  writeFileSync(join(folder, "ca.pem"), ca.cert);
  return {
    issuer,
    folder,
    ca: ca.cert,
    trust: { NODE_EXTRA_CA_CERTS: join(folder, "ca.pem") },
    stop() {
      issuer.stop();
      rmSync(folder, { recursive: true });
    },
  };
}
