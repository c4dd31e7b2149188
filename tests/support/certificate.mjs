import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratchFolder } from "./fieldcast.mjs";

/** Self-signed, for 127.0.0.1. */
export function makeCertificate() {
  const folder = scratchFolder();
  const [certificate, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-out", certificate, "-keyout", key], {
    stdio: "ignore",
  });
  return { certificate, key };
}
