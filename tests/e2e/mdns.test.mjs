// The real Avahi daemon and a bus of its own, in namespaces whose network leads nowhere.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { test } from "node:test";
import { BINARY, launch, scratchFile, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { portOf } from "../support/osc.mjs";

const BUS = `<busconfig><listen>unix:path=/run/bus</listen><auth>EXTERNAL</auth><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`;

async function isolate(t) {
  // The daemon insists on a user of its name, and only root exists in there.
  const holder = launch("unshare", [
    "-rnm",
    "sh",
    "-ec",
    `PATH=$PATH:/usr/sbin:/sbin
    mount -t tmpfs none /run
    mount --bind ${scratchFile("passwd", "root:x:0:0::/:\navahi:x:0:0::/:\n")} /etc/passwd
    mount --bind ${scratchFile("group", "root:x:0:\navahi:x:0:\n")} /etc/group
    ip link set lo up
    ip link add control type veth peer name public
    ip address add 192.0.2.1/24 dev control
    ip address add 198.51.100.1/24 dev public
    ip link set control up
    ip link set public up
    echo ready
    exec sleep 600`,
  ]);
  t.after(() => holder.child.kill());
  await until("the namespaces", () => {
    assert.equal(holder.status, undefined, holder.stderr);
    return holder.stdout;
  });
  const script = (name, program) => {
    const path = scratchFile(
      name,
      `#!/bin/sh
export DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/bus PATH=$PATH:/usr/sbin
exec nsenter -t ${holder.child.pid} -U -n -m --preserve-credentials ${program} "$@"\n`,
    );
    chmodSync(path, 0o755);
    return path;
  };
  const inside = script("inside", "");
  const run = (...words) => {
    const running = launch(inside, words);
    running.stop = () => {
      running.child.kill();
      return running.ended;
    };
    t.after(running.stop);
    return running;
  };
  return { run, binary: script("fieldcast", `"${BINARY}"`) };
}

test("OSC is announced where it can be reached, whenever Avahi runs", async (t) => {
  if (spawnSync("unshare", ["-rnm", "true"]).status !== 0)
    return t.skip("this machine allows no user namespaces, so mDNS cannot be kept off its network");
  const { run, binary } = await isolate(t);
  const show = sphereShow();
  const [local, one, all] = await Promise.all(
    ["127.0.0.1:0", "192.0.2.1:0", "0.0.0.0:0"].map((address) =>
      serve(t, [show, "--osc", address, "--rate", "10"], { binary }),
    ),
  );
  await until("word of the missing daemon", () => /not announced over mDNS/.test(one.stderr));

  const bus = run(
    "dbus-daemon",
    "--nofork",
    "--print-address",
    `--config-file=${scratchFile("bus.conf", BUS)}`,
  );
  await until("the bus", () => bus.stdout);
  const settings = scratchFile(
    "avahi.conf",
    "[server]\nuse-ipv6=no\n[wide-area]\nenable-wide-area=no\n",
  );
  const startAvahi = () =>
    run("avahi-daemon", "--no-drop-root", "--no-chroot", "--no-rlimits", "-f", settings);
  const browse = async () => {
    const { stdout } = await run(
      "avahi-browse",
      "--all",
      "--resolve",
      "--terminate",
      "--parsable",
      "--no-db-lookup",
    ).ended;
    const rows = stdout.split("\n").map((line) => line.split(";"));
    return (server) =>
      [
        ...new Set(
          rows
            .filter((row) => row[0] === "=" && Number(row[8]) === portOf(server, "--osc"))
            .map((row) => `${row[4]} ${row[1]}`),
        ),
      ].sort();
  };
  const announced = (times) =>
    until("both names", () =>
      [one, all].every((server) => server.stderr.match(/is announced/g)?.length >= times),
    );

  const avahi = startAvahi();
  await announced(1);
  await avahi.stop();
  startAvahi();
  await announced(2);
  const found = await until("the services", async () => {
    const of = await browse();
    return of(one).length >= 2 && of(all).includes("_oscjson._tcp public") && of;
  });
  assert.deepEqual(found(one), ["_osc._udp control", "_oscjson._tcp control"]);
  assert.deepEqual(found(local), []);
  assert.doesNotMatch(local.stderr, /mDNS/);
  assert.match(one.stderr + all.stderr, /as "Fieldcast on .* #2"/);

  await one.stop();
  await until("its withdrawal", async () => (await browse())(one).length === 0);
});
