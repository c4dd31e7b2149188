// A WebSocket by hand, for clients that behave badly.
import { once } from "node:events";
import { connect } from "node:net";

export function upgradeRequest(server) {
  const lines = [
    "GET /stream HTTP/1.1",
    `Host: 127.0.0.1:${server.port}`,
    "Upgrade: websocket",
    "Connection: Upgrade",
    "Sec-WebSocket-Version: 13",
    `Sec-WebSocket-Key: ${Buffer.alloc(16, 7).toString("base64")}`,
  ];
  return `${lines.join("\r\n")}\r\n\r\n`;
}

/** Text of under 126 bytes, masked with zeros. */
export function textFrame(text, { first = true, last = true } = {}) {
  return Buffer.concat([
    Buffer.from([(last ? 0x80 : 0) | (first ? 1 : 0), 0x80 | text.length, 0, 0, 0, 0]),
    Buffer.from(text),
  ]);
}

/** What arrives collects in `received`, unless the socket is paused. */
export async function openSocket(t, server) {
  const socket = connect(server.port, "127.0.0.1").setNoDelay();
  socket.received = "";
  socket.on("data", (data) => {
    socket.received += data.toString("latin1");
  });
  socket.on("error", () => {}); // it closes as well
  t?.after(() => socket.destroy());
  await once(socket, "connect");
  return socket;
}

/** Says hello, asks for the first scene's frames, and then reads nothing more. */
export async function openStalled(t, server) {
  const socket = await openSocket(t, server);
  socket.write(upgradeRequest(server));
  await once(socket, "data");
  socket.pause();
  socket.write(
    Buffer.concat([textFrame('{"type":"hello"}'), textFrame('{"type":"watch","epoch":1}')]),
  );
  return socket;
}
