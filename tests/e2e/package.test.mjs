// Packs build/, which is never sanitized, and uses the package from outside the checkout.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.mjs";
import { GUEST, launch, ROOT, scratchFile, scratchFolder, until } from "../support/fieldcast.mjs";

const folder = scratchFolder();
const output = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: "utf8" });
const BINARY = join(folder, "root/usr/bin/fieldcast");
process.chdir(folder);

output("cpack", "--config", join(ROOT, "build/CPackConfig.cmake"), "-B", folder);
const deb = readdirSync(folder).find((name) => name.endsWith(".deb"));
output("dpkg-deb", "-x", deb, "root");

test("the package depends on what is linked and on what is loaded later", () => {
  const depends = output("dpkg-deb", "-f", deb, "Depends");
  const names = depends.split(/[,|]/).map((entry) => entry.trim().split(" ")[0]);
  for (const name of ["libwebsockets-evlib-uv", "libegl1", "libegl-mesa0", "libgl1-mesa-dri"])
    assert.ok(names.includes(name), `${name} is not in ${depends}`);
  const files = output("dpkg-query", "-L", ...names);
  const linked = [...output("objdump", "-p", BINARY).matchAll(/NEEDED +(\S+)/g)];
  assert.ok(linked.length > 5);
  for (const [, library] of linked) assert.ok(files.includes(`/${library}\n`), library);
  assert.doesNotMatch(depends, /-dev\b/);
});

test("the package and the program carry the notices of the code inside it", () => {
  const notices = output(BINARY, "notices");
  assert.equal(readFileSync("root/usr/share/doc/fieldcast/copyright", "utf8"), notices);
  for (const name of ["three", "preact", "zstddec", "meshoptimizer"]) {
    const file = name === "meshoptimizer" ? "LICENSE.md" : "LICENSE";
    const licence = readFileSync(join(ROOT, "web_client/node_modules", name, file), "utf8");
    assert.ok(notices.includes(licence.trim()), name);
  }
  for (const name of ["libcglm-dev", "python3-glad"])
    assert.ok(notices.includes(readFileSync(`/usr/share/doc/${name}/copyright`, "utf8").trim()));
  assert.match(notices, /Apache License\s+Version 2.0, January 2004/);
});

test("the manual page sets without warnings, and has an entry for every flag", () => {
  const source = output("gzip", "-dc", "root/usr/share/man/man1/fieldcast.1.gz");
  const { status, stderr } = spawnSync("groff", ["-man", "-ww", "-z", "-Tutf8"], { input: source });
  assert.deepEqual([status, String(stderr)], [0, ""]);
  const entries = source.replaceAll("\\-", "-");
  for (const command of ["serve", "simulate", "tap", "check", "replay", "edge"])
    for (const [, flag] of output(BINARY, command, "--help").matchAll(/^ {2}(--\S+)/gm))
      assert.ok(entries.includes(`.TP\n\\fB${flag}\\fI`), flag);
});

test("the packaged server runs a model as its unit would, with no checkout", async (t) => {
  const unit = readFileSync("root/usr/lib/systemd/system/fieldcast.service", "utf8");
  const [, command] = unit.match(/^ExecStart=fieldcast (.+) \$FIELDCAST_ARGS$/m);
  const model = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
  scratchFile("model.obj", model, folder);
  const scene = {
    objects: { thing: { model: "model.obj" } },
    simulations: { ripples: { type: "wave", on: "thing", resolution: 16 } },
  };
  scratchFile("show.json", { scenes: { pond: scene } }, folder);
  const server = launch(BINARY, [...command.split(" "), "show.json", "--listen", "127.0.0.1:0"], {
    STATE_DIRECTORY: join(folder, "state"),
    FIELDCAST_GUEST_TOKEN: GUEST,
  });
  t.after(() => server.child.kill());
  [server.url] = await until("the server's link", () => {
    assert.equal(server.status, undefined, server.stderr);
    return server.stdout.match(/http:\/\/[^/]+\//);
  });
  server.stream = `${server.url.replace("http", "ws")}stream`;
  assert.match(await (await fetch(`${server.url}projector`)).text(), /<script/);

  assert.equal(await (await fetch(`${server.url}notices.txt`)).text(), output(BINARY, "notices"));

  const client = await Client.connect(t, server, { token: GUEST });
  await client.moreFrames(1);
  const moves = () => client.values("ripples.height").some((height) => height !== 0);
  assert.ok(!moves());
  client.send({ type: "impulse", point: [0.3, 0.3, 0], radius: 0.3, strength: 0.05 });
  await until("a wave", moves);
  server.child.kill();
  assert.equal((await server.ended).status, 0, server.stderr);
  assert.ok(readdirSync("state").includes("tokens.json"));
});
