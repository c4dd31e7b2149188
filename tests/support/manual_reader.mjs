// Follows one page of the manual as its reader would, in a folder that looks like a checkout.
// Servers listen on free loopback ports, which take the place of those in the examples.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import WebSocket from "ws";
import {
  BINARY,
  GUEST,
  launch,
  OPERATOR,
  ROOT,
  scratchFile,
  scratchFolder,
  serve,
  until,
} from "./fieldcast.mjs";
import { sourceHas } from "./manual.mjs";
import { changesSystem, checkWithoutRunning, commandIn, commandsOf } from "./manual_commands.mjs";
import { startNats } from "./nats.mjs";

const SERVERS = ["serve", "replay", "edge"];
const LISTENING_FLAGS = ["--osc", "--tuio", "--https"];
const OTHER_MACHINE =
  /\b(?!127\.0\.0\.1|0\.0\.0\.0)\d+(\.\d+){3}\b|:\/\/(?!127\.0\.0\.1|localhost)/;
const HARDWARE = /"(address|listen|pjlink)"\s*:|"\/dev\//;
/** Server commands that some page has run already, on the files of docs/examples. */
const started = new Set();

export class Reader {
  folder = scratchFolder();
  env = { FIELDCAST_GUEST_TOKEN: GUEST, FIELDCAST_OPERATOR_TOKEN: OPERATOR };
  /** The arguments of the page's latest server, and that server if it runs. */
  wanted = [];
  running = null;

  constructor(t) {
    this.t = t;
    cpSync(join(ROOT, "docs/examples"), join(this.folder, "docs/examples"), { recursive: true });
    const script = `#!/bin/sh\ncd '${this.folder}' && exec '${BINARY}' "$@"\n`;
    this.binary = scratchFile("bin/fieldcast", script, this.folder);
    chmodSync(this.binary, 0o755);
    scratchFile(".curlrc", "fail-with-body\n", this.folder);
  }

  async follow(block) {
    const { language, mark, text } = block;
    const saved = mark?.includes(".") && this.save(mark, text);
    const inExamples = (name) => saved || this.save(`docs/examples/${name}`, text);
    const isJson = language === "json" || language === "jsonc";
    if (language === "sh") await this.shell(block);
    else if (isJson && mark === "output") this.output(text);
    else if (isJson && /^\{("tick": \d+, )?"type":/.test(text)) await this.events(text);
    else if (isJson) await this.check(inExamples("example.json"));
    else if (language === "glsl")
      await this.check(inExamples(text.includes('"OVER"') ? "example.comp" : "example.fs"));
    else if (language === "python") await this.sending(() => this.python(text));
    else if (language === "html") await this.sending(() => this.html(text));
    else if (language === "text")
      assert.doesNotMatch(text, /^(\{|fieldcast |curl )/, "an example is marked as text");
    else assert.ok(saved && existsSync(join(ROOT, mark)), "this kind of block is not known");
  }

  /** A block with the name of one of the project's files quotes that file. */
  save(name, text) {
    if (!existsSync(join(ROOT, name))) return scratchFile(name, text, this.folder);
    assert.ok(readFileSync(join(ROOT, name), "utf8").includes(text), `${name} differs`);
    return join(ROOT, name);
  }

  async program(name, args) {
    const { status, stdout, stderr } = await launch("env", ["-C", this.folder, name, ...args], {
      ...this.env,
      PATH: `${this.folder}/bin:${process.env.PATH}`,
      CURL_HOME: this.folder,
      XDG_STATE_HOME: this.folder,
      no_proxy: "*",
    }).ended;
    assert.equal(status, 0, stderr + stdout);
  }

  check(path) {
    return this.program(BINARY, ["check", path]);
  }

  output(text) {
    for (const key of Object.keys(JSON.parse(text)))
      assert.ok(sourceHas(`"${key}"`), `the program never writes "${key}"`);
  }

  async request(path, body) {
    return (await this.server()).request(path, { token: this.env.FIELDCAST_OPERATOR_TOKEN, body });
  }

  async events(text) {
    const body = JSON.parse(`[${text.replace(/^(\{.*\}|\})\n(?=\{)/gm, "$1,")}]`);
    const answer = await this.request("api/events", body);
    assert.equal(answer.status, 200, answer.text);
  }

  async python(text) {
    await this.program("/usr/bin/python3", ["-c", await this.withPorts(text)]);
  }

  /** A page with one script, which sends an event when its button is pressed. */
  async html(text) {
    const [button, t] = [{}, this.t];
    let socket;
    class PageSocket extends WebSocket {
      constructor(url) {
        super(url, { origin: "http://localhost:8000" });
        socket = this.on("error", () => {});
        t.after(() => socket.terminate());
      }
    }
    runInNewContext((await this.withPorts(text)).match(/<script>([\s\S]*)<\/script>/)[1], {
      WebSocket: PageSocket,
      document: { querySelector: () => button },
    });
    await until("the page's connection", () => socket.readyState === WebSocket.OPEN);
    button.onclick();
  }

  /** For senders that get no answer. */
  async sending(send) {
    const count = async () =>
      Number((await this.request("metrics")).text.match(/^fieldcast_events_total (\d+)/m)[1]);
    const before = await count();
    await send();
    await until("the server to take the event", async () => (await count()) > before);
  }

  async shell({ text, mark, place }) {
    const commands = commandsOf(text);
    await checkWithoutRunning(text);
    if (mark === "unrun" || commands.filter(changesSystem).length || commands.some(this.reachesOut))
      return this.t.diagnostic(`${place} is checked, but not run`);
    for (const { line, words, program } of commands) {
      const args = words.slice(1);
      const runLine = async (typed) => this.program("sh", ["-c", await this.withPorts(typed)]);
      if (program === "export") Object.assign(this.env, Object.fromEntries(args.map(assignment)));
      else if (program === "nats-server") this.nats = await startNats(this.t);
      else if (program === "oscsend") await this.sending(() => runLine(line));
      else if (program !== "fieldcast") await runLine(line);
      else if (SERVERS.includes(commandIn(args)) && !/ --(help|version)/.test(line))
        await this.choose(args);
      else await runLine(line.replace(words[0], "fieldcast"));
    }
  }

  /** Whether it would use another machine, a device, or a path outside the folder. */
  reachesOut = ({ line, words, program }) =>
    OTHER_MACHINE.test(line) ||
    (program === "fieldcast" && words.some((word) => /^[/~]/.test(word))) ||
    (program === "fieldcast" && words[1] !== "check" && words.some(this.namesHardware));

  namesHardware = (word) => {
    const path = join(this.folder, word);
    if (!/\.jsonc?$/.test(word) || !statSync(path, { throwIfNoEntry: false })) return false;
    const text = readFileSync(path, "utf8");
    const [, room] = text.match(/"room"\s*:\s*"([^"]+)"/) ?? [];
    return HARDWARE.test(text) || (room && this.namesHardware(join(word, "..", room)));
  };

  async withPorts(text) {
    const port = /(?<=(?:127\.0\.0\.1|localhost)[: ])\d+/g;
    if (!text.match(port)) return text;
    const server = await this.server();
    const osc = server.stderr.match(/--osc takes UDP on 127.0.0.1:(\d+)/)?.[1];
    const own = (number) => ({ 8080: server.port, 9000: osc })[number];
    return text.replace(port, (number) => own(number) ?? assert.fail(`nothing is on ${number}`));
  }

  /** A new server ends the last one, unless it is an edge of that. */
  async choose(args) {
    if (args[0] !== "edge") await this.running?.stop();
    [this.wanted, this.running] = [args, null];
    const key = args.filter((word) => word !== "--lan").join(" ");
    const hasOwnFiles = args.some((word) => /^(?!docs\/).*\.[a-z]+$/.test(word));
    if (hasOwnFiles || !started.has(key)) await this.server();
    started.add(key);
  }

  async server() {
    if (this.running) return this.running;
    const command = commandIn(this.wanted);
    const given = this.wanted.slice(this.wanted[0] === command ? 1 : 0);
    const args = [];
    for (const [index, word] of given.entries()) {
      const flag = given[index - 1];
      if (LISTENING_FLAGS.includes(flag)) args.push("127.0.0.1:0");
      else if (flag === "--nats") args.push(this.nats.url);
      else if (flag === "--osc-out") args.push(await this.receiver());
      else if (word !== "--lan" && word !== "--listen" && flag !== "--listen") args.push(word);
    }
    this.running = await serve(this.t, args, { command, env: this.env, binary: this.binary });
    await until("a frame", async () => (await this.request("healthz")).status === 200);
    return this.running;
  }

  async receiver() {
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    await once(socket, "listening");
    this.t.after(() => socket.close());
    return `127.0.0.1:${socket.address().port}`;
  }
}

function assignment(word) {
  return word.match(/^(\w+)=(.*)$/).slice(1);
}
