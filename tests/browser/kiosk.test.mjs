// The kiosk's own script, with Chromium headless in place of the compositor's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { BROWSER_FLAGS, findChromium } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import {
  inkShow,
  launch,
  OPERATOR,
  ROOT,
  scratchFile,
  scratchFolder,
  serve,
  sleep,
  until,
} from "../support/fieldcast.mjs";
import { QUIET_FLAGS } from "../support/kiosk.mjs";
import { readMetrics } from "../support/metrics.mjs";

const HANG_SECONDS = 10;

function descendantsOf(ancestor) {
  const all = execFileSync("ps", ["-eww", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
    .match(/\S.*/g)
    .map((line) => line.match(/(\d+) +(\d+) (.*)/))
    .map(([, pid, parent, command]) => ({ pid: Number(pid), parent: Number(parent), command }));
  const under = (pid) =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...under(child.pid)]);
  return under(ancestor);
}

test("a kiosk takes video over plain HTTP, comes back after its tab has crashed or hung, and is left alone otherwise", async (t) => {
  const server = await serve(t, [inkShow(64)]);
  const operator = await Client.connect(t, server, { token: OPERATOR, watches: false });
  const headless = [
    "--ozone-platform=headless",
    "--screen-info={160x120}",
    "--window-size=160,120",
  ];
  // Under a name, a page from loopback is as insecure as one from the venue's network.
  const home = scratchFolder();
  scratchFile(".curlrc", `resolve = venue:${server.port}:127.0.0.1\n`, home);
  const wrapper = `#!/bin/sh\nexec '${findChromium()}' '--host-resolver-rules=MAP venue 127.0.0.1' "$@"\n`;
  chmodSync(scratchFile("chromium", wrapper, home), 0o755);
  const kiosk = launch(join(ROOT, "deploy/systemd/fieldcast-kiosk"), [], {
    HOME: home,
    PATH: `${home}:${process.env.PATH}`,
    FIELDCAST_PAGE: `http://venue:${server.port}/projector?name=front&scale=0.1`,
    FIELDCAST_BROWSER_ARGS: [...BROWSER_FLAGS, ...QUIET_FLAGS, ...headless].join(" "),
    FIELDCAST_HANG_SECONDS: HANG_SECONDS,
    no_proxy: "venue",
  });
  t.after(() => kiosk.child.kill("SIGTERM"));
  const drawsAfter = (lastId) =>
    until(
      "the projector to draw",
      async () => {
        assert.equal(kiosk.status, undefined, kiosk.stderr);
        operator.send({ type: "roster" });
        await sleep(200);
        const { clients } = await operator.message("roster");
        const draws = ({ id, name, frames, fault }) =>
          name === "front" && id > lastId && frames > 30 && !fault;
        return clients.find(draws)?.id;
      },
      120,
    );
  const signalTabs = (signal) => {
    const tabs = descendantsOf(kiosk.child.pid).filter(({ command }) =>
      /--type=renderer/.test(command),
    );
    assert.ok(tabs.length);
    for (const { pid } of tabs) process.kill(pid, signal);
  };
  const troubles = () => kiosk.stderr.match(/(?<=fieldcast-kiosk: the page )[^;]+/g);

  const first = await drawsAfter(0);
  await until(
    "video",
    async () => (await readMetrics(server))['fieldcast_stage_seconds_total{stage="video"}'] > 0,
  );
  await sleep(1000 * (HANG_SECONDS + 2));
  assert.equal(troubles(), null);
  signalTabs("SIGKILL");
  const second = await drawsAfter(first);
  signalTabs("SIGSTOP");
  await drawsAfter(second);
  assert.deepEqual(troubles(), ["has crashed", "does not answer"]);

  kiosk.child.kill("SIGTERM");
  // This also waits for every process that shares its output.
  assert.equal((await kiosk.ended).status, 0);
});
