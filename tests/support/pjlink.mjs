// A stand-in for a class 1 PJLink projector, on loopback. Tests change its fields as it runs.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

export const [OFF, ON, COOLING, WARMING] = [0, 1, 2, 3];

export class StandInProjector {
  power = OFF;
  /** Warming and cooling last until `settle()`, unless this is true. */
  settlesAtOnce = true;
  /** The answer to AVMT, and the settings that it takes. With none it has no shutter. */
  mute = "30";
  mutes = ["10", "11", "20", "21", "30", "31"];
  /** Hours of each. A laser projector has none. */
  lamps = [1200];
  errors = "000000";
  password = null;
  /** Drawn for each connection unless it is given. */
  nonce = null;
  /** "silent", "rubbish", "endless", or "one command" to hang up after each answer. */
  manner = "proper";
  idleSeconds = 30;
  /** All that it was sent, and the commands among that which set something. */
  received = "";
  orders = [];
  connections = 0;
  /** Commands that came before the last one was answered. */
  hurried = 0;
  #sockets = new Set();
  #server = createServer((socket) => this.#serve(socket));

  static async start(t, fields = {}) {
    const projector = Object.assign(new StandInProjector(), fields);
    await projector.plugIn();
    t?.after(() => projector.unplug());
    return projector;
  }

  get address() {
    return `127.0.0.1:${this.port}`;
  }

  async plugIn() {
    await once(this.#server.listen(this.port ?? 0, "127.0.0.1"), "listening");
    this.port = this.#server.address().port;
  }

  unplug() {
    for (const socket of this.#sockets) socket.destroy();
    return new Promise((resolve) => this.#server.close(resolve));
  }

  settle() {
    this.power = { [WARMING]: ON, [COOLING]: OFF }[this.power] ?? this.power;
  }

  #switch(argument) {
    if (!["0", "1"].includes(argument)) return "ERR2";
    if (this.power === WARMING || this.power === COOLING) return "ERR3";
    if (this.power !== Number(argument)) this.power = argument === "1" ? WARMING : COOLING;
    if (this.settlesAtOnce) this.settle();
    return "OK";
  }

  #mute(argument) {
    if (!this.mutes.length) return "ERR1";
    if (this.power !== ON) return "ERR3";
    if (argument === "?") return this.mute;
    if (!this.mutes.includes(argument)) return "ERR2";
    this.mute = argument.endsWith("0") ? "30" : argument;
    return "OK";
  }

  #answer(command, argument) {
    if (argument !== "?") this.orders.push(`${command} ${argument}`);
    if (command === "AVMT") return this.#mute(argument);
    if (command === "POWR" && argument !== "?") return this.#switch(argument);
    const lamps = this.lamps.map((hours) => `${hours} ${Number(this.power === ON)}`).join(" ");
    const known = {
      POWR: this.power,
      ERST: this.errors,
      LAMP: lamps || "ERR1",
      CLSS: 1,
      NAME: "Stand-in",
    };
    return argument === "?" ? (known[command] ?? "ERR1") : "ERR2";
  }

  #serve(socket) {
    this.connections++;
    this.#sockets.add(socket);
    socket.on("close", () => this.#sockets.delete(socket)).on("error", () => {});
    socket.setEncoding("latin1").setTimeout(1000 * this.idleSeconds, () => socket.destroy());
    if (this.manner === "rubbish") socket.write("HTTP/1.1 400 Bad Request\r\n\r\n");
    if (this.manner === "endless") socket.write("x".repeat(100000));
    if (["silent", "rubbish", "endless"].includes(this.manner)) return socket.resume();

    const nonce = this.nonce ?? randomBytes(4).toString("hex");
    let digest = this.password
      ? createHash("md5")
          .update(nonce + this.password)
          .digest("hex")
      : "";
    let [waiting, busy] = ["", false];
    const take = (line) => {
      if (!line.startsWith(digest)) return socket.end("PJLINK ERRA\r");
      const [, command, argument] = line.match(/^(?:[\da-f]{32})?%1(\w{4}) (.+)$/) ?? [];
      if (!command) return;
      digest = "";
      this.hurried += busy;
      busy = true;
      setTimeout(() => {
        busy = false;
        socket.write(`%1${command}=${this.#answer(command, argument)}\r`);
        if (this.manner === "one command") socket.end();
      }, 2);
    };
    socket.write(this.password ? `PJLINK 1 ${nonce}\r` : "PJLINK 0\r");
    socket.on("data", (text) => {
      this.received += text;
      const lines = (waiting + text).split("\r");
      waiting = lines.pop();
      if (socket.writable) lines.forEach(take);
    });
  }
}
