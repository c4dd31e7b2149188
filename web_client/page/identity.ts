// Who this page is to the server.
import type { Identity } from "../stream/worker_protocol.ts";

const KEY_ITEM = "fieldcast projector key";

function fromFragment(name: string): string {
  return new URLSearchParams(location.hash.slice(1)).get(name) ?? "";
}

/** A kiosk whose browser keeps nothing gives its key in the address. */
function projectorKey(): string {
  const random = crypto.getRandomValues(new Uint8Array(16));
  const fresh = Array.from(random, (byte) => byte.toString(16).padStart(2, "0")).join("");
  try {
    if (!localStorage.getItem(KEY_ITEM)) localStorage.setItem(KEY_ITEM, fresh);
    return fromFragment("key") || (localStorage.getItem(KEY_ITEM) ?? fresh);
  } catch {
    return fromFragment("key") || fresh; // storage is switched off
  }
}

/** The token is in the address's fragment, which no server or proxy ever sees. */
export function pageIdentity(kind: Identity["kind"], name = ""): Identity {
  const token = fromFragment("token");
  addEventListener("hashchange", () => {
    if (fromFragment("token") !== token) location.reload();
  });
  const key = kind === "projector" ? projectorKey() : undefined;
  // Everything is relative to the page, so that a proxy can put it under any path.
  return { base: new URL(".", location.href).href, token, kind, name, key };
}
