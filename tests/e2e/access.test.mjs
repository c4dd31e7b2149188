import assert from "node:assert/strict";
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  GUEST,
  OPERATOR,
  run,
  runJson,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

const TOUCH = { type: "impulse", point: [0, 0, 1] };
const SET = { type: "set", path: "ripples.speed", value: 3 };

function statusWith(server, headers, path = "api/state") {
  return new Promise((resolve, reject) => {
    get(server.url + path, { headers }, (response) => resolve(response.resume().statusCode)).on(
      "error",
      reject,
    );
  });
}

test("each role can do its own and no more, by either route", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const roles = [
    ["", "viewer", [401, 401]],
    ["wrong", "viewer", [401, 401]],
    [GUEST.slice(0, -1), "viewer", [401, 401]],
    [GUEST, "guest", [200, 403]],
    [OPERATOR, "operator", [200, 200]],
  ];
  for (const [token, role, statuses] of roles) {
    assert.equal((await server.state()).params["ripples.speed"], 0.5);
    const client = await Client.connect(t, server, { token, watches: false });
    assert.equal((await client.message("welcome")).role, role);
    for (const [at, body] of [TOUCH, SET].entries()) {
      assert.equal((await server.request("api/events", { token, body })).status, statuses[at]);
      assert.equal((await client.ask(body)).code, statuses[at] === 200 ? undefined : "forbidden");
    }
  }
  assert.ok(!server.stderr.includes(GUEST) && !server.stderr.includes(OPERATOR));
});

test("other sites' pages and host names are kept out unless allowed", async (t) => {
  const server = await serve(t, [
    sphereShow(),
    "--allow-host",
    "art.example",
    "--allow-origin",
    "https://kiosk.example",
  ]);
  const cases = [
    [{ Origin: server.url.slice(0, -1) }, 200],
    [{ Host: `localhost:${server.port}` }, 200],
    [{ Host: "art.example", Origin: "https://art.example" }, 200],
    [{ Origin: "https://kiosk.example" }, 200],
    [{ Origin: "https://proxy.example", "X-Forwarded-Host": "proxy.example" }, 200],
    [{ Origin: "https://other.example" }, 403],
    [{ Origin: "https://kiosk.example.org" }, 403],
    [{ Origin: "https://kiosk.exam" }, 403],
    [{ Origin: `http://127.0.0.1:${server.port + 1}` }, 403],
    [{ Origin: "null" }, 403],
    [{ Host: "other.example", Origin: "http://other.example" }, 403],
  ];
  for (const [headers, status] of cases) {
    assert.equal(await statusWith(server, headers), status, JSON.stringify(headers));
    const connecting = Client.connect(t, server, { headers, watches: false });
    await (status === 200 ? connecting : assert.rejects(connecting, /403/));
  }
});

test("a private show gives a client with no token nothing but the pages", async (t) => {
  const server = await serve(t, [sphereShow(), "--private"]);
  const guest = await Client.connect(t, server, { token: GUEST });
  await guest.moreFrames(1);
  const asset = `assets/${(await guest.message("scene")).objects[0].mesh.positions.asset}`;
  for (const path of ["api/state", "healthz", asset])
    assert.equal(await statusWith(server, {}, path), 401);
  assert.equal(await statusWith(server, {}, ""), 200);
  const stranger = await Client.connect(t, server);
  await until("the door to close", () => stranger.closed);
  assert.deepEqual(
    stranger.messages.map(({ code }) => code),
    ["unauthorized"],
  );
  await server.send({ type: "new_guest_token" });
  const token = await server.projectorToken();
  const wall = await Client.connect(t, server, { token });
  await wall.moreFrames(1);
  assert.equal((await wall.ask(TOUCH)).code, "forbidden");
  assert.equal(
    (await runJson(["tap", "--token", token, server.stream, "--frames", "2"])).frames,
    2,
  );
  assert.match(
    (await run(["tap", server.stream, "--frames", "2", "--token", "wrong"])).stderr,
    /token is not valid/,
  );
});

test("tokens are made once, kept private, and carried in the link's fragment", async (t) => {
  const state = scratchFolder();
  const start = () =>
    serve(t, [sphereShow(), "--state", state], {
      env: { FIELDCAST_GUEST_TOKEN: "", FIELDCAST_OPERATOR_TOKEN: "" },
    });
  const tokenOf = (server) => server.link.match(/\/#token=([\w-]{22})$/)[1];
  const first = await start();
  assert.equal(
    (await first.request("api/events", { token: tokenOf(first), body: TOUCH })).status,
    200,
  );
  assert.equal(statSync(join(state, "tokens.json")).mode & 0o777, 0o600);
  await first.stop();
  const second = await start();
  assert.equal(tokenOf(second), tokenOf(first));
  await second.stop();

  writeFileSync(join(state, "tokens.json"), "{ half");
  const third = await start();
  assert.notEqual(tokenOf(third), tokenOf(first));
  assert.ok(readdirSync(state).includes("tokens.json.unreadable-1"));
});

test("no path reaches beyond the embedded pages", async (t) => {
  const server = await serve(t, [sphereShow()]);
  for (const path of ["nothing", "assets/00", "%2e%2e/CMakeLists.txt", "api/state/x"]) {
    assert.ok([403, 404].includes(await statusWith(server, {}, path)), path);
  }
  assert.equal(await statusWith(server, {}, "api/events"), 405);
  const page = await server.request("");
  assert.match(page.headers.get("content-security-policy"), /default-src 'self'/);
  assert.equal(
    await statusWith(server, { "If-None-Match": page.headers.get("etag") }, "viewer.js"),
    304,
  );
});
