// Real nginx with the shipped set-up, in which only addresses and file names are changed.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { makeCertificate } from "./certificate.mjs";
import { launch, ROOT, scratchFile, scratchFolder, until } from "./fieldcast.mjs";

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Gives the `url` of the server's first page, and the `certificate` to trust. */
export async function behindNginx(t, server) {
  const { certificate, key } = makeCertificate();
  const port = await freePort();
  const site = readFileSync(join(ROOT, "deploy/nginx/fieldcast.conf"), "utf8")
    .replace("127.0.0.1:8080", `127.0.0.1:${server.port}`)
    .replace(/(\s*listen .*;)+/, `\nlisten 127.0.0.1:${port} ssl;`)
    .replace("/etc/ssl/fieldcast/fullchain.pem", certificate)
    .replace("/etc/ssl/fieldcast/key.pem", key)
    .replace("/var/lib/nginx/fieldcast", "cache");
  assert.ok(site.includes(`server 127.0.0.1:${server.port}`));
  const folder = scratchFolder();
  const spools = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path ${name};`)
    .join(" ");
  const whole = `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${spools}\n${site} }`;
  const file = scratchFile("nginx.conf", whole, folder);
  const nginx = launch("/usr/sbin/nginx", ["-e", "stderr", "-p", folder, "-c", file]);
  t.after(() => nginx.child.kill() && nginx.ended);
  await until("nginx", () => {
    assert.equal(nginx.status, undefined, nginx.stderr);
    return existsSync(join(folder, "nginx.pid"));
  });
  return { url: `https://127.0.0.1:${port}/fieldcast/`, certificate };
}
