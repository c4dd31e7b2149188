// Telling the room's own projectors from pages that only say that they are.
import type { JSX } from "preact";
import { useMessage } from "../../page/hooks.ts";
import type { Stream } from "../../stream/stream.ts";
import type { Roster } from "./roster.tsx";

export function TrustRequests({
  stream,
  roster,
}: {
  stream: Stream;
  roster: Roster;
}): JSX.Element | null {
  if (!roster.untrusted.length) return null;
  return (
    <>
      <h2>Are these your projectors?</h2>
      <p class="help">
        They came with no token. Until you trust them, the room does not wait for them, and they
        cannot show the guests' code.
      </p>
      {roster.untrusted.map(({ id, name, address }) => (
        <div key={id} class="row switch">
          <span>
            {name} <small>{address}</small>
          </span>
          <button
            type="button"
            class="wide"
            aria-label={`Trust ${name} at ${address}`}
            onClick={() => stream.send({ type: "trust", client: id })}
          >
            Trust
          </button>
        </div>
      ))}
    </>
  );
}

export function ProjectorLink({ stream }: { stream: Stream }): JSX.Element {
  const link = useMessage(stream, "invitation")?.projector_link;
  const forget = (): void => {
    if (confirm("Forget every projector that was trusted with a tap, or placed by its number?"))
      stream.send({ type: "trust", on: false });
  };
  return (
    <>
      <h2>Projectors</h2>
      {link && (
        <>
          <p class="help">
            Without the set-up, open this link on a projector and choose its name. It is trusted at
            once.
          </p>
          <p class="link">{link}</p>
        </>
      )}
      <button type="button" class="wide" onClick={forget}>
        Forget those trusted with a tap
      </button>
    </>
  );
}
