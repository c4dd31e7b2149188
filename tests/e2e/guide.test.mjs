// The examples in docs/integration.md, run as they stand but for the ports.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import WebSocket from "ws";
import { launch, OPERATOR, ROOT, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";

test("the guide's examples for curl, Python, oscsend and a page all work", async (t) => {
  const server = await serve(t, [
    sphereShow(),
    "--osc",
    "127.0.0.1:0",
    "--allow-origin",
    "http://localhost:8000",
  ]);
  const [, oscPort] = server.stderr.match(/--osc takes UDP on 127.0.0.1:(\d+)/);
  const guide = readFileSync(join(ROOT, "docs/integration.md"), "utf8")
    .replaceAll("8080", server.port)
    .replaceAll("9000", oscPort)
    .replaceAll("my-secret", OPERATOR);
  const example = (heading) => guide.split(`## ${heading}\n`)[1].match(/```\w+\n([\s\S]*?)```/)[1];
  for (const [program, heading] of [
    ["sh", "curl"],
    ["/usr/bin/python3", "Python"],
    ["sh", "OSC"],
    ["sh", "OSCQuery"],
  ]) {
    const { status, stderr } = await launch(program, ["-c", example(heading)], {
      FIELDCAST_OPERATOR_TOKEN: OPERATOR,
      no_proxy: "*",
    }).ended;
    assert.equal(status, 0, stderr);
  }

  const button = {};
  let socket;
  class PageSocket extends WebSocket {
    constructor(url) {
      super(url, { origin: "http://localhost:8000" });
      socket = this.on("error", () => {});
    }
  }
  runInNewContext(example("A page of your own").match(/<script>([\s\S]*)<\/script>/)[1], {
    WebSocket: PageSocket,
    document: { querySelector: () => button },
  });
  await until("the page's connection", () => socket.readyState === WebSocket.OPEN);
  button.onclick();
  await until("five events", async () => (await readMetrics(server)).fieldcast_events_total === 5);
  const { params } = await server.state();
  assert.deepEqual([params["ripples.speed"], params["ripples.damping"]], [0.8, 0.2]);
});
