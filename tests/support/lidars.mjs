// Stand-ins for a Hokuyo on loopback and an RPLIDAR on a pseudo-terminal, which see a LidarRoom:
//
//   const room = new LidarRoom();
//   const lidar = await hokuyo(t, room, { position: [0, 3.9], heading: 0 });
//   await serve(t, [show, "--room", scratchFile("room.json", { sensors: { door: lidar.sensor } })]);
//   room.walk([[-2, 0], [2, 0]]); // once its state is "working"
//
// Each has `sensor`, for the room file; `behaviour`, which may be set to "working", "silent" or
// "rubbish"; `unplug()` and `plugIn()`; and `commands`, all that it was sent.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { ROOT, scratchFolder } from "./fieldcast.mjs";

export { LidarRoom } from "./lidar_room.mjs";

/** What the device sends in place of these bytes. */
function behave(device, room, bytes) {
  if (device.behaviour === "working") return Buffer.from(bytes, "latin1");
  const length = device.behaviour === "silent" ? 0 : 500;
  return Buffer.from(Array.from({ length }, () => 256 * room.random()));
}

const checksum = (text) =>
  String.fromCharCode((Buffer.from(text).reduce((a, b) => a + b) & 63) + 48);
const summed = (text) => `${text}${checksum(text)}\n`;
const sixBits = (value, shift) => ((value >> shift) & 63) + 48;

export function scipScan(request, seconds, ranges) {
  const stamp = [18, 12, 6, 0].map((shift) => sixBits(Math.round(1000 * seconds), shift));
  const data = Buffer.alloc(3 * ranges.length);
  for (let i = 0; i < data.length; i++) data[i] = sixBits(ranges[(i / 3) | 0], 12 - 6 * (i % 3));
  const lines = data.toString().match(/.{1,64}/g);
  return `${request}\n${["99", String.fromCharCode(...stamp), ...lines].map(summed).join("")}\n`;
}

/**
 * A UST-10LX unless told otherwise. As with a real one, `isStreaming` outlasts a connection. With
 * a `rate` of 0 it scans only when `send(scipScan(device.request, …))` is called.
 */
export async function hokuyo(t, room, options) {
  const { position, heading = 0, rate = 40, steps = 1081, turn = 1440 } = options;
  const front = (steps - 1) >> 1;
  const device = { behaviour: "working", commands: [], isStreaming: false };
  let socket;
  device.request = "MD0000001001000";
  device.send = (text) => socket?.writable && socket.write(behave(device, room, text));
  device.scan = (seconds) =>
    room.scan({ position, heading }, (-360 * front) / turn, 360 / turn, steps, seconds);
  const parameters = { MODL: "Stand-in", DMIN: 20, DMAX: 30000, ARES: turn, AMIN: 0 };
  Object.assign(parameters, { AMAX: steps - 1, AFRT: front, SCAN: 60 * (rate || 40) });

  const answer = (command) => {
    device.commands.push(command);
    const lines = Object.entries(command === "PP" ? parameters : {}).map(
      ([name, value]) => `${name}:${value};${checksum(`${name}:${value}`)}\n`,
    );
    const starts = new RegExp(`^MD0000${String(steps - 1).padStart(4, "0")}0[01]000$`).test(
      command,
    );
    const isKnown = starts || command === "PP" || command === "QT";
    if (starts) device.request = command;
    if (command !== "PP") device.isStreaming = starts;
    device.send(`${command}\n${summed(isKnown ? "00" : "0E")}${lines.join("")}\n`);
  };
  const sendScan = () => {
    const { seconds } = room;
    if (device.isStreaming) device.send(scipScan(device.request, seconds, device.scan(seconds)));
  };
  const server = createServer({ noDelay: true }, (accepted) => {
    socket?.destroy();
    socket = accepted.on("error", () => {});
    let rest = "";
    socket.on("data", (bytes) => {
      const lines = (rest + bytes).split("\n");
      rest = lines.pop();
      lines.forEach(answer);
    });
    if (rate) sendScan();
  });
  const timer = rate ? setInterval(sendScan, 1000 / rate / room.pace).unref() : undefined;

  let port = 0;
  device.plugIn = () => once(server.listen(port, "127.0.0.1"), "listening");
  device.unplug = async () => {
    socket?.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
  t?.after(() => {
    clearInterval(timer);
    return device.unplug();
  });
  await device.plugIn();
  port = server.address().port;
  device.sensor = { type: "hokuyo", address: `127.0.0.1:${port}`, position, heading };
  return device;
}

function rplidarTurn(room, place, samples) {
  const step = 360 / samples;
  const offset = step * room.random();
  const bytes = Buffer.alloc(5 * samples);
  room.scan(place, -offset, -step, samples).forEach((range, i) => {
    bytes[5 * i] = (range ? 47 << 2 : 0) | (i ? 2 : 1);
    bytes.writeUInt16LE((Math.floor(64 * (offset + i * step)) << 1) | 1, 5 * i + 1);
    bytes.writeUInt16LE(range < 16000 ? 4 * range : 0, 5 * i + 3);
  });
  return bytes;
}

/**
 * An A3 unless told otherwise. It understands only its own `baud`, and scans only once its `motor`
 * has been started. With `health` set to 2 it has an error, until it is reset.
 */
export async function rplidar(t, room, options) {
  const { position, heading = 0, rate = 10, samples = 800, baud = 256000, model = 0x31 } = options;
  const path = join(scratchFolder(), "ttyUSB0");
  const device = { behaviour: "working", commands: [], health: 0, motor: 0, isStreaming: false };
  let bridge;
  const send = (bytes) => bridge?.stdin.write(behave(device, room, bytes));
  const head = (length, more, type) => [0xa5, 0x5a, length, 0, 0, more, type];

  const answer = ([, command, , low, high]) => {
    device.commands.push(command);
    if (command === (model >= 0x60 ? 0xa8 : 0xf0)) device.motor = low + 256 * high;
    else device.isStreaming = command === 0x20 && device.health !== 2;
    if (command === 0x40) device.health = 0;
    if (command === 0x52) send([...head(3, 0, 6), device.health, device.health ? 7 : 0, 0]);
    if (command === 0x50) send([...head(20, 0, 4), model, ...Array(19).fill(1)]);
    if (command === 0x20 && device.isStreaming) send(head(5, 0x40, 0x81));
  };
  const waiting = [];
  const receive = (byte) => {
    if (waiting.length || byte === 0xa5) waiting.push(byte);
    if (waiting.length !== (waiting[1] & 0x80 ? 4 + waiting[2] : 2)) return;
    const request = waiting.splice(0);
    if (request.length === 2 || request.reduce((a, b) => a ^ b) === 0) answer(request);
  };
  const timer = setInterval(() => {
    if (device.isStreaming && device.motor) send(rplidarTurn(room, { position, heading }, samples));
  }, 1000 / rate).unref();

  device.plugIn = async () => {
    const script = join(ROOT, "tests/support/serial_bridge.py");
    bridge = spawn("/usr/bin/python3", [script, path, String(baud)]);
    bridge.stdin.on("error", () => {});
    bridge.stdout.on("data", (bytes) => bytes.forEach(receive));
    await once(bridge.stderr, "data");
  };
  device.unplug = async () => {
    const leaving = bridge;
    bridge = undefined;
    device.motor = 0;
    leaving?.stdin.end();
    if (leaving) await once(leaving, "close");
  };
  t?.after(() => {
    clearInterval(timer);
    return device.unplug();
  });
  await device.plugIn();
  device.sensor = { type: "rplidar", device: path, position, heading };
  return device;
}
