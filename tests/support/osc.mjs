// OSC by hand, since liblo's tool has no colours, and a sender for it.
import { createSocket } from "node:dgram";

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
