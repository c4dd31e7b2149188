// OSC by hand, since liblo's tool has no colours, and a sender for it.
import { createSocket } from "node:dgram";
import { once } from "node:events";

export const portOf = (server, flag) =>
  Number(server.stderr.match(new RegExp(`${flag} takes UDP on \\S+:(\\d+)`))[1]);

const padded = (text) =>
  Buffer.concat([Buffer.from(text), Buffer.alloc(4 - (Buffer.byteLength(text) % 4))]);

/** A colour is eight hex digits. T, F, I and N take no value. */
export function encode(address, types = "", ...values) {
  const parts = [...types.replace(/[TFIN]/g, "")].map((type, i) => {
    if (type === "s") return padded(values[i]);
    if (type === "r") return Buffer.from(values[i], "hex");
    const word = Buffer.alloc(4);
    word[type === "f" ? "writeFloatBE" : "writeInt32BE"](values[i]);
    return word;
  });
  return Buffer.concat([padded(address), padded(`,${types}`), ...parts]);
}

export function bundle(...elements) {
  const sized = elements.flatMap((element) => [
    Buffer.from(element.length.toString(16).padStart(8, "0"), "hex"),
    element,
  ]);
  return Buffer.concat([Buffer.from("#bundle\0\0\0\0\0\0\0\0\x01"), ...sized]);
}

export function sender(t, port) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  t.after(() => socket.close());
  return (packet) => new Promise((resolve) => socket.send(packet, port, "127.0.0.1", resolve));
}

/** A loopback port that nothing has at this moment. */
export async function freeUdpPort() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await new Promise((resolve) => socket.close(resolve));
  return port;
}

/** Collects plain messages of the types i, f and s, as [address, ...values]. */
export async function receiver(t) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  t.after(() => socket.close());
  await once(socket, "listening");
  const messages = [];
  socket.on("message", (packet) => {
    let at = 0;
    const text = () => {
      const found = packet.toString("utf8", at, packet.indexOf(0, at));
      at += padded(found).length;
      return found;
    };
    const word = (type) => {
      at += 4;
      return packet[type === "f" ? "readFloatBE" : "readInt32BE"](at - 4);
    };
    const address = text();
    const values = [...text().slice(1)].map((type) => (type === "s" ? text() : word(type)));
    messages.push([address, ...values]);
  });
  const all = (name) =>
    messages
      .filter(([address]) => address === `/fieldcast/out/${name}`)
      .map(([, ...values]) => values);
  return { address: `127.0.0.1:${socket.address().port}`, all };
}
