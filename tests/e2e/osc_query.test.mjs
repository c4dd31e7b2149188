// OSCQuery, through stand-ins that read the tree and use the socket as the sources of Chataigne's
// generic module and of libossia's mirror do.
import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import WebSocket from "ws";
import { serve, sphereShow, until } from "../support/fieldcast.mjs";
import { readMetrics } from "../support/metrics.mjs";
import { bundle, encode, portOf, sender } from "../support/osc.mjs";
import { openSocket } from "../support/raw_socket.mjs";

const DAMPING = "/fieldcast/set/ripples/damping";
const COLOR = "/fieldcast/set/ball/color";

async function start(t, ...flags) {
  const scene = (object, simulation, size) => ({
    objects: { [object]: { shape: "sphere", size, segments: 12, color: "#8090a0" } },
    simulations: { [simulation]: { type: "wave", on: object, resolution: 2, damping: size } },
  });
  const show = sphereShow(
    {},
    { scenes: { pond: scene("ball", "ripples", 1), lake: scene("moon", "ripples", 2) } },
  );
  const server = await serve(t, [show, "--osc", "127.0.0.1:0", ...flags]);
  const port = portOf(server, "--osc");
  return { server, port, get: (path) => fetch(`http://127.0.0.1:${port}${path}`) };
}

async function connect(t, port, options) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/`, options);
  t.after(() => socket.terminate());
  Object.assign(socket, { packets: [], texts: [] });
  socket.on("message", (data, binary) =>
    binary ? socket.packets.push(data) : socket.texts.push(JSON.parse(data)),
  );
  socket.command = (COMMAND, DATA) => socket.send(JSON.stringify({ COMMAND, DATA }));
  socket.hears = (...words) =>
    until(words.join(" "), () => socket.packets.some((packet) => packet.equals(encode(...words))));
  /** Resolves once all that was sent before has been dealt with. */
  socket.settle = async () => {
    const answers = () => socket.texts.filter((text) => text.OSC_PORT).length;
    const before = answers();
    socket.send("/?HOST_INFO");
    await until("an answer", () => answers() > before);
  };
  await once(socket, "open");
  return socket;
}

const leaves = (node) => (node.CONTENTS ? Object.values(node.CONTENTS).flatMap(leaves) : [node]);

test("Chataigne gets controls, moves them, and sees them move", async (t) => {
  const { server, port, get } = await start(t);
  const host = await (await get("?HOST_INFO")).json();
  assert.equal(host.EXTENSIONS.LISTEN, true);
  const socket = await connect(t, port);
  const all = leaves(await (await get("")).json());
  const hasControl = ({ TYPE }) => /^([NITFsr]|i{1,4}|f{1,4})$/.test(TYPE);
  assert.deepEqual(
    all.filter((node) => !hasControl(node)).map((node) => node.FULL_PATH.slice(11)),
    ["impulse_ray", "press", "press_ray", "drag", "drag_ray", "spray", "medium_ray"],
  );
  const controls = Object.fromEntries(all.filter(hasControl).map((node) => [node.FULL_PATH, node]));
  assert.equal(controls["/fieldcast/impulse"].TYPE, "fff");
  assert.deepEqual([controls[COLOR].TYPE, controls[COLOR].VALUE], ["r", ["#8090A0FF"]]);
  assert.deepEqual(controls["/fieldcast/scene"].RANGE, [{ VALS: ["pond", "lake"] }]);

  // It listens to each control by itself, and sends over UDP, with switches as ints.
  for (const address of Object.keys(controls)) socket.command("LISTEN", address);
  await socket.settle();
  assert.equal(socket.packets.length, Object.values(controls).filter((node) => node.VALUE).length);
  for (const packet of socket.packets)
    assert.match(packet.toString("latin1"), /^\/[^\0]+\0+,[ifsr]+\0/, "all that it can read");
  const send = sender(t, host.OSC_PORT);
  await send(bundle(encode(COLOR, "r", "11223344"), encode("/fieldcast/blackout", "i", 1)));
  await socket.hears(COLOR, "r", "112233ff");
  await socket.hears("/fieldcast/blackout", "i", 1);
  await server.send({ type: "set", path: "ball.position", value: [1, 2, 3], fade: 0.2 });
  await socket.hears("/fieldcast/set/ball/position", "fff", 1, 2, 3);
  assert.equal(socket.texts.filter((text) => text.COMMAND).length, 0, "values change no path");

  // It does not ask again after a change of scene.
  socket.command("IGNORE", "/fieldcast/blackout");
  await socket.settle();
  await send(
    bundle(encode("/fieldcast/blackout", "i", 0), encode("/fieldcast/scene", "sf", "lake", 0)),
  );
  await socket.hears("/fieldcast/scene", "s", "lake");
  await socket.hears(DAMPING, "f", 2);
  assert.equal(socket.packets.filter((packet) => packet.includes("blackout")).length, 2);
  assert.doesNotMatch(server.stderr, /warning: --osc/);
});

test("ossia mirrors the tree through changes, and sends over the socket", async (t) => {
  const { server, port, get } = await start(t);
  const socket = await connect(t, port);
  // It writes its own requests, and may read until the connection ends.
  const request = async (path) => {
    const raw = await openSocket(t, { port });
    raw.write(
      `GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAccept: */*\r\nConnection: close\r\n\r\n`,
    );
    await once(raw, "close");
    assert.match(raw.received, /^HTTP\/1.1 200 /);
    return Buffer.from(raw.received.split("\r\n\r\n")[1], "latin1").toString();
  };
  assert.match(await request(`${DAMPING}?RANGE`), /"MIN":0\.0,"MAX":\d+\.0/);
  const mirror = JSON.parse(await request("/"));
  const switches = leaves(mirror).filter((node) => /[TF]/.test(node.TYPE));
  assert.deepEqual(
    new Set(switches.map((node) => node.TYPE + node.VALUE)),
    new Set(["Ttrue", "Ffalse"]),
  );

  for (const node of leaves(mirror).filter((node) => node.TYPE === "I"))
    socket.send(encode(node.FULL_PATH, "I"));
  await socket.settle();
  assert.equal((await readMetrics(server)).fieldcast_events_total, 6);
  socket.send(
    bundle(
      encode("/fieldcast/save_preset", "s", "calm"),
      encode("/fieldcast/scene", "sf", "lake", 0),
    ),
  );
  await until("the moon", () => socket.texts.some((text) => text.DATA === "/fieldcast/set/moon"));
  await socket.settle();
  const commands = socket.texts.filter((text) => text.COMMAND);
  assert.deepEqual(commands.at(-1), { COMMAND: "PATH_CHANGED", DATA: "/fieldcast" });

  // It ignores PATH_CHANGED, and fetches nothing.
  for (const { COMMAND, DATA, ...beside } of commands) {
    const names = (DATA.FULL_PATH ?? DATA).split("/").slice(1);
    const name = names.pop();
    const { CONTENTS } = names.reduce((node, part) => node.CONTENTS[part], mirror);
    if (COMMAND === "PATH_REMOVED") delete CONTENTS[name];
    if (COMMAND === "PATH_ADDED") CONTENTS[name] = beside;
    if (COMMAND === "ATTRIBUTES_CHANGED") Object.assign(CONTENTS[name], DATA);
  }
  const shape = (tree) =>
    Object.fromEntries(leaves(tree).map(({ VALUE, ...node }) => [node.FULL_PATH, node]));
  assert.deepEqual(shape(mirror), shape(await (await get("/")).json()));
  assert.deepEqual(shape(mirror)["/fieldcast/preset"].RANGE, [{ VALS: ["calm"] }]);
  assert.doesNotMatch(server.stderr, /warning: --osc/);
});

test("queries get the proposal's answers, and the socket gives a page no power", async (t) => {
  const origin = "http://localhost:8000";
  const { server, port, get } = await start(t, "--allow-origin", origin);
  for (const [path, status, text] of [
    ["/fieldcast?VALUE", 204, /^$/],
    ["/fieldcast/pause?VALUE", 204, /^$/],
    ["/fieldcast/pause?RANGE", 200, /^{}\n$/],
    ["/fieldcast/pause?COLOUR", 400, /no such attribute/],
    ["/fieldcast/paws?VALUE", 404, /no such OSC address/],
    ["/fieldcast/impulse/ray?TYPE", 200, /"ffffff"/],
    ["/fieldcast?HOST_INFO=", 200, /OSC_PORT/],
  ]) {
    const response = await get(path);
    assert.equal(response.status, status, path);
    assert.match(await response.text(), text);
  }
  assert.deepEqual((await server.request(`api/oscquery${DAMPING}?VALUE`)).VALUE, [1]);
  await assert.rejects(
    once(new WebSocket(`ws://127.0.0.1:${server.port}/api/oscquery/`), "open"),
    /404/,
  );
  await assert.rejects(connect(t, port, { origin: "http://elsewhere.example" }), /403/);

  const page = await connect(t, port, { origin });
  page.send(encode("/fieldcast/pause"));
  for (const junk of ["", "{", "[]", '{"COMMAND":"LISTEN"}', "/nothing"]) page.send(junk);
  page.command("LISTEN", DAMPING);
  await page.hears(DAMPING, "f", 1);
  assert.equal((await server.state()).paused, false);
  await until("the complaint", () => /a web page may not send OSC/.test(server.stderr));

  page.send(Buffer.alloc(70000));
  assert.equal((await once(page, "close"))[0], 1009);
  const sockets = [];
  await until("32 sockets", async () => {
    await connect(t, port).then(
      (socket) => sockets.push(socket),
      () => {},
    );
    return sockets.length === 32;
  });
  await assert.rejects(connect(t, port), /429/);

  // One that never reads loses its place, and the others carry on.
  sockets[0].pause();
  for (let i = 0; i < 2000; i++) sockets[0].send("/");
  await until("its place", () => connect(t, port).catch(() => false));
  await sockets[1].settle();
});
