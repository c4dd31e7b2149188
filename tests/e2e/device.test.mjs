// A machine with a graphics card that does not work, or not yet.
import assert from "node:assert/strict";
import { rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import {
  BINARY,
  GUEST,
  launch,
  OPERATOR,
  run,
  scratchFile,
  scratchFolder,
  serve,
  sphereShow,
  until,
} from "../support/fieldcast.mjs";

function machine(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) scratchFile(name, text, folder);
  return {
    LD_PRELOAD: join(dirname(BINARY), "tests/libcard_faults.so"),
    FAULT_FOLDER: folder,
    ASAN_OPTIONS: "verify_asan_link_order=0",
  };
}

const pci = (vendor, kind) => ({ "0000:01:00.0/vendor": vendor, "0000:01:00.0/class": kind });
const logOf = async (env, ...flags) =>
  (await run(["simulate", sphereShow(), "--ticks", "0", ...flags], env)).stderr;

test("the log and operators are told why a card is not used, and guests are not", async (t) => {
  const env = machine({ broken: "" });
  const server = await serve(t, [sphereShow(), "--wait-for-gpu", "1"], { env });
  assert.match(server.stderr, /waiting up to 1 seconds for the GPU: device 1/);
  assert.match(
    server.stderr,
    /warning: the GPU is not in use: device 1 \(\/dev\/dri\/card7\): EGL/,
  );
  const operator = await Client.connect(t, server, { token: OPERATOR });
  assert.match((await operator.message("fallback")).message, /card7\): EGL does not start/);
  const guest = await Client.connect(t, server, { token: GUEST });
  await guest.moreFrames(2);
  assert.ok(!guest.messages.some(({ type }) => type === "fallback"));
  assert.doesNotMatch(await logOf(env, "--device", "software"), /warning/);
});

test("a card that EGL does not list is named, with what it lacks", async () => {
  const env = machine(pci("0x10de\n", "0x030200\n"));
  assert.match(await logOf(env), /NVIDIA card at 0000:01:00.0 has no kernel driver/);
  symlinkSync("../drivers/nvidia", join(env.FAULT_FOLDER, "0000:01:00.0/driver"));
  assert.match(await logOf(env), /has the kernel driver nvidia, but EGL cannot use it/);
});

test("a plain display or a network card is not waited for", async (t) => {
  for (const files of [pci("0x1234\n", "0x030000\n"), pci("0x8086\n", "0x020000\n")]) {
    const server = await serve(t, [sphereShow(), "--wait-for-gpu", "3600"], {
      env: machine(files),
    });
    assert.doesNotMatch(server.stderr, /waiting|not in use/);
    await server.stop();
  }
});

test("the wait ends when the fault does", async (t) => {
  const env = machine({ broken: "" });
  const flags = ["--wait-for-gpu", "3600", "--listen", "127.0.0.1:0", "--state", scratchFolder()];
  const server = launch(BINARY, [sphereShow(), ...flags], env);
  t.after(() => server.child.kill());
  await until("the wait", () => server.stderr.includes("waiting up to 3600 seconds"));
  assert.equal(server.stdout, "");
  rmSync(join(env.FAULT_FOLDER, "broken"));
  await until("the server's link", () => server.stdout.includes("http://"));
  assert.doesNotMatch(server.stderr, /not in use/);
});
