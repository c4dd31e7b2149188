// The example client shares no code with the server or the pages, so it tests the protocol's page.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { get } from "node:https";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { GUEST, launch, OPERATOR, ROOT, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { behindNginx } from "../support/nginx.mjs";

const EXAMPLES = join(ROOT, "docs/examples");
const python = (args, env) =>
  launch("/usr/bin/python3", ["-B", ...args], { PYTHONPATH: EXAMPLES, no_proxy: "*", ...env });

test("the Python decoder gives the fixture's samples", async () => {
  const path = join(ROOT, "tests/fixtures/protocol/stream-v1.json");
  const script = `
import json, sys, stream_decoder
fixture = json.load(open(sys.argv[1]))
decoder = stream_decoder.Decoder(fixture["scene"], lambda name: bytes.fromhex(fixture["assets"][name]))
for frame in fixture["frames"]:
    header = decoder.apply(bytes.fromhex(frame["hex"]))
    if header: print(json.dumps([header.kind, header.sequence, header.tick, header.time, [c.samples for c in decoder.channels]]))`;
  const { status, stdout, stderr } = await python(["-c", script, path]).ended;
  assert.equal(status, 0, stderr);
  const frames = JSON.parse(readFileSync(path, "utf8")).frames.filter(({ kind }) => kind);
  assert.deepEqual(
    stdout.trim().split("\n").map(JSON.parse),
    frames.map(({ kind, sequence, tick, time, samples }) => [kind, sequence, tick, time, samples]),
  );
});

async function watchAndTouch(t, server, url, env) {
  await server.send({ type: "reset" });
  const witness = await Client.connect(t, server, { token: OPERATOR });
  await witness.moreFrames(3);
  const events = [
    { type: "impulse", point: [0, 0, 1], radius: 0.4, strength: 0.05 },
    { type: "pause" },
  ].flatMap((event) => ["--event", JSON.stringify(event)]);
  const client = python(
    [join(EXAMPLES, "stream_client.py"), url, "--token", GUEST, ...events],
    env,
  );
  t.after(() => client.child.kill());
  const said = (type) => {
    assert.equal(client.status, undefined, client.stderr);
    const lines = client.stdout.split("\n").slice(0, -1);
    return lines.map(JSON.parse).filter((line) => line.type === type);
  };

  const height = (frame) => frame.largest["ripples.height"];
  const digests = () => new Map(witness.frames.map(({ sequence, digest }) => [sequence, digest]));
  const shared = () => {
    const known = digests();
    return said("frame").filter((frame) => known.has(frame.sequence) && height(frame) > 0);
  };
  await until("waves that both clients saw", () => shared().length >= 20);
  for (const frame of shared()) assert.equal(frame.digest, digests().get(frame.sequence));
  assert.equal(height(said("frame")[0]), 0);
  assert.ok(shared().some(({ kind }) => kind === 2));
  assert.equal(said("welcome")[0].role, "guest");
  assert.deepEqual(said("ok"), [{ type: "ok", ref: 0 }]);
  assert.deepEqual(
    said("error").map(({ code, ref }) => [code, ref]),
    [["forbidden", 1]],
  );
}

test("the Python client decodes what the pages do, and its events act", async (t) => {
  const server = await serve(t, [sphereShow(), "--private", "--rate", "30"]);
  await t.test("directly", (t) => watchAndTouch(t, server, server.url));
  await t.test("through nginx, with TLS and a sub-path", async (t) => {
    const { url, certificate } = await behindNginx(t, server);
    await watchAndTouch(t, server, url, { SSL_CERT_FILE: certificate });

    const request = (address, origin) =>
      new Promise((resolve, reject) => {
        const headers = { Authorization: `Bearer ${GUEST}`, ...(origin && { Origin: origin }) };
        get(address, { ca: readFileSync(certificate), headers, agent: false }, (response) =>
          resolve(response.resume()),
        ).on("error", reject);
      });
    assert.equal((await request(url.slice(0, -1))).headers.location, url);
    assert.equal((await request(`${url}api/state`, new URL(url).origin)).statusCode, 200);
    assert.equal((await request(`${url}api/state`, "https://example.org")).statusCode, 403);
  });
});
