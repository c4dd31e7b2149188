// Who this page is to the server.
import type { Identity } from "../stream/worker_protocol.ts";

/** The token is in the address's fragment, which no server or proxy ever sees. */
export function pageIdentity(kind: Identity["kind"], name = ""): Identity {
  const readToken = (): string => new URLSearchParams(location.hash.slice(1)).get("token") ?? "";
  const token = readToken();
  addEventListener("hashchange", () => {
    if (readToken() !== token) location.reload();
  });
  // Everything is relative to the page, so that a proxy can put it under any path.
  return { base: new URL(".", location.href).href, token, kind, name };
}
