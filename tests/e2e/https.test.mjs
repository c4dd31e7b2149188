// HTTPS beside the main port, with the server's own certificate.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { join } from "node:path";
import { test } from "node:test";
import WebSocket from "ws";
import { makeCertificate } from "../support/certificate.mjs";
import { Client } from "../support/client.mjs";
import {
  OPERATOR,
  run,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

async function start(t, state, ...flags) {
  const server = await serve(t, [
    sphereShow(),
    "--state",
    state,
    "--https",
    "127.0.0.1:0",
    ...flags,
  ]);
  server.secure = await until(
    "the secure port",
    () => server.stderr.match(/HTTPS is on (\S+)\n/)?.[1],
  );
  return server;
}

/** The certificate that the server shows to a client that trusts only `ca`. */
async function certificateOf(server, ca) {
  const [response] = await once(
    get(`https://${server.secure}/healthz`, { ca, agent: false }),
    "response",
  );
  const certificate = response.socket.getPeerX509Certificate();
  assert.equal(response.resume().statusCode, 200);
  return certificate;
}

const openssl = (...args) => execFileSync("openssl", args, { stdio: "pipe" });

/** Has the state folder's authority sign a certificate, and gives it with its key. */
function sign(state, names, days) {
  const path = join(scratchFolder(), "signed.pem");
  const authority = join(state, "https-authority.pem");
  openssl(
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test".split(" "),
    ...[
      "-days",
      `${days}`,
      "-CA",
      authority,
      "-CAkey",
      authority,
      "-addext",
      `subjectAltName=${names}`,
      "-out",
      path,
      "-keyout",
      `${path}.key`,
    ],
  );
  return readFileSync(path, "utf8") + readFileSync(`${path}.key`, "utf8");
}

test("both ports serve the show, and guests are never sent to the one that warns", async (t) => {
  const state = scratchFolder();
  const server = await start(t, state);
  const { text: ca } = await server.request("authority.crt");
  assert.doesNotMatch(ca, /PRIVATE/);
  const { validFrom, validTo } = await certificateOf(server, ca);
  assert.ok(Date.parse(validTo) - Date.parse(validFrom) <= 825 * 86400e3);
  const socket = new WebSocket(`wss://${server.secure}/stream`, { ca });
  t.after(() => socket.terminate());
  await once(socket, "open");
  socket.send('{"type": "hello"}');
  assert.match(`${await once(socket, "message")}`, /welcome/);
  for (const name of ["https-authority.pem", "https-server.pem"])
    assert.equal(statSync(join(state, name)).mode & 0o777, 0o600);

  assert.match(server.stdout, /Guests +http:/);
  const operator = await Client.connect(t, server, { token: OPERATOR, watches: false });
  await operator.ask({
    type: "invite",
    base: `https://gallery.local:${server.secure.split(":")[1]}/`,
  });
  const { link } = await operator.message("invitation", (message) =>
    message.link.includes("gallery"),
  );
  assert.ok(link.startsWith(`http://gallery.local:${server.port}/control#`), link);

  const verify = (names) =>
    openssl(
      "verify",
      "-CAfile",
      scratchFile("ca.pem", ca),
      scratchFile("a.pem", sign(state, names, 9)),
    );
  verify("IP:192.168.1.9");
  for (const names of ["DNS:bank.example", "IP:203.0.113.9"])
    assert.throws(() => verify(names), /permitted subtree/);
});

test("the certificate is kept, and renewed under the same authority", async (t) => {
  const state = scratchFolder();
  const path = join(state, "https-server.pem");
  let ca;
  const restart = async () => {
    const server = await start(t, state);
    ca ??= (await server.request("authority.crt")).text;
    const certificate = await certificateOf(server, ca);
    await server.stop();
    return certificate;
  };
  const first = await restart();
  assert.equal((await restart()).fingerprint, first.fingerprint);
  const names = first.subjectAltName.replaceAll("IP Address", "IP");
  for (const [pem, kept] of [
    [sign(state, names, 500), true],
    [sign(state, names, 300), false],
    [sign(state, "DNS:localhost", 500), false],
  ]) {
    writeFileSync(path, pem);
    assert.equal((await restart()).fingerprint === new X509Certificate(pem).fingerprint, kept);
  }
  writeFileSync(path, "half a file");
  await restart();
  assert.ok(readdirSync(state).includes("https-server.pem.unreadable-1"));
});

test("a certificate of your own goes to that port, and a port in use is named", async (t) => {
  const { certificate, key } = makeCertificate();
  const server = await start(t, scratchFolder(), "--tls-cert", certificate, "--tls-key", key);
  await certificateOf(server, readFileSync(certificate));
  assert.equal(server.url, `https://${server.secure}/`);
  const [, plain] = server.stderr.match(/listening on (\S+)/);
  assert.equal((await fetch(`http://${plain}/authority.crt`)).status, 404);
  const second = await run([sphereShow(), "--listen", "127.0.0.1:0", "--https", server.secure]);
  assert.equal(second.status, 1);
  assert.match(second.stderr, /is in use.*--https/);
});
