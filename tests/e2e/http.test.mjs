// HTTP as ordinary tools and caches speak it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { GUEST, launch, OPERATOR, serve, sphereShow } from "../support/fieldcast.mjs";
import { behindNginx } from "../support/nginx.mjs";

async function curl(...args) {
  const options = [
    "--silent",
    "--noproxy",
    "*",
    "--write-out",
    "%{http_code} ",
    "--output",
    "/dev/null",
  ];
  return (await launch("curl", [...options, ...args]).ended).stdout.trim();
}

test("an offer of HTTP/2 is answered in HTTP/1.1", async (t) => {
  const server = await serve(t, [sphereShow()]);
  assert.equal(await curl("--http2", `${server.url}api/state`), "200");
  const post = ["-H", `Authorization: Bearer ${OPERATOR}`, "--data", '{"type": "pause"}'];
  assert.equal(await curl("--http2", ...post, `${server.url}api/events`), "200");
  assert.equal((await server.state()).paused, true);
});

test("a cache in front stores assets, unless the show is private", async (t) => {
  for (const [flags, withServerGone] of [
    [[], "200"],
    [["--private"], "502"],
  ]) {
    const server = await serve(t, [sphereShow(), ...flags]);
    const guest = await Client.connect(t, server, { token: GUEST, watches: false });
    const { asset } = (await guest.message("scene")).objects[0].mesh.positions;
    const { url, certificate } = await behindNginx(t, server);
    const request = ["--cacert", certificate, `${url}assets/${asset}`];
    assert.equal(await curl("-H", `Authorization: Bearer ${GUEST}`, ...request), "200");
    await server.stop();
    assert.equal(await curl(...request), withServerGone);
  }
});
