// A reverse proxy on loopback that puts a server under /art/waves/, and counts the frames that it passes.
import { once } from "node:events";
import { createServer, request } from "node:http";
import WebSocket, { WebSocketServer } from "ws";

const PREFIX = "/art/waves";

export async function startProxy(t, server) {
  const proxy = { frames: 0, strayPaths: [], said: [] };
  const http = createServer((incoming, outgoing) => {
    if (!incoming.url.startsWith(`${PREFIX}/`)) {
      proxy.strayPaths.push(incoming.url);
      outgoing.writeHead(404).end();
      return;
    }
    // For a test that changes what the page's worker finds in the browser.
    if (proxy.workerPrefix && incoming.url.endsWith("/worker.js")) {
      fetch(`${server.url}worker.js`)
        .then((answer) => answer.text())
        .then((text) =>
          outgoing.setHeader("Content-Type", "text/javascript").end(proxy.workerPrefix + text),
        );
      return;
    }
    const options = {
      host: "127.0.0.1",
      port: server.port,
      path: incoming.url.slice(PREFIX.length),
      method: incoming.method,
      headers: incoming.headers,
    };
    const forwarded = request(options, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
  });
  const sockets = new WebSocketServer({ server: http, path: `${PREFIX}/stream` });
  sockets.on("connection", (near, { headers: { host, origin } }) => {
    const far = new WebSocket(server.stream, { headers: { host, origin } });
    const opened = once(far, "open").catch(() => near.terminate());
    near.on("message", async (data) => {
      proxy.said.push(JSON.parse(data));
      await opened;
      far.send(data, { binary: false }, () => {});
    });
    far.on("message", (data, binary) => {
      proxy.frames += binary;
      near.send(data, { binary }, () => {});
    });
    for (const event of ["close", "error"]) {
      far.on(event, () => near.terminate());
      near.on(event, () => far.terminate());
    }
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    for (const socket of sockets.clients) socket.terminate();
    http.close().closeAllConnections();
  });
  proxy.url = `http://127.0.0.1:${http.address().port}${PREFIX}/`;
  return proxy;
}
