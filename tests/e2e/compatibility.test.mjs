// What version 1 offered and stored. Each later version must pass these as they stand.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { ROOT, runJson, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { listInterface } from "../support/interface.mjs";

const fixture = (name) => join(ROOT, "tests/fixtures", name);

test("every command, flag and parameter of version 1 is still there", async () => {
  const offered = await listInterface();
  const promised = Object.entries(JSON.parse(readFileSync(fixture("interface-v1.json"))));
  const lost = promised.flatMap(([group, names]) =>
    names
      .split(" ")
      .filter((name) => !offered[group]?.split(" ").includes(name))
      .map((name) => `${group}: ${name}`),
  );
  assert.deepEqual(lost, []);
});

test("a room of version 1 has its projectors where they were", async () => {
  const { eye, projectors } = await runJson(["check", fixture("room/room-v1.json")]);
  assert.deepEqual(eye, [0, 1.5, 0.5]);
  assert.deepEqual(
    projectors.map(({ name, corners }) => `${name}: ${corners.join(" ")}`),
    [
      "wide: -4,0,-2.5 0.5,0,-2.5 -4,3,-2.5",
      "strip: -4,1.5,2.5 -4,1.5,-2.5 -4,3,2.5",
      "slope: -1,0,-1 1,0,-1 -1,1.5,-2",
    ],
  );
});

test("a playlist of version 1 plays, and tokens of version 1 keep their roles", async (t) => {
  const stored = readFileSync(fixture("state/tokens-v1.json"), "utf8");
  const state = dirname(scratchFile("tokens.json", stored));
  const server = await serve(t, [fixture("shows/programme-v1.json"), "--state", state], {
    env: { FIELDCAST_GUEST_TOKEN: "", FIELDCAST_OPERATOR_TOKEN: "" },
  });
  await until(
    "the storm",
    async () => (await server.request("api/state")).params["ripples.speed"] === 2,
  );
  const { guest, operator } = JSON.parse(stored);
  const pause = async (token) =>
    (await server.request("api/events", { token, body: { type: "pause" } })).status;
  assert.deepEqual([await pause(guest), await pause(operator)], [403, 200]);
});
