// Inviting guests, and keeping them out.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { useMessage } from "../../page/hooks.ts";
import { drawQrCode } from "../../page/qr_code.ts";
import type { Stream } from "../../stream/stream.ts";
import type { Roster } from "./roster.tsx";

/** Guests reach the show as the operator did, unless that was on the server itself. */
function baseForGuests(): string {
  return /^(localhost|127\.|\[::1\])/.test(location.hostname)
    ? ""
    : new URL(".", location.href).href;
}

export function Guests({ stream, roster }: { stream: Stream; roster: Roster }): JSX.Element {
  const invitation = useMessage(stream, "invitation");
  const locked = Boolean(useMessage(stream, "status")?.locked);
  const projectors = useMessage(stream, "room")?.projectors ?? [];
  const code = useRef<HTMLCanvasElement>(null);
  const invited = invitation !== null;
  useEffect(() => {
    if (invited && baseForGuests()) stream.send({ type: "invite", base: baseForGuests() });
  }, [stream, invited]);
  useEffect(() => {
    if (invitation?.code && code.current) drawQrCode(invitation.code, code.current);
  }, [invitation]);
  const replaceToken = (): void => {
    if (confirm("Make a new guest code? Everyone who has the old one can then only watch."))
      stream.send({ type: "new_guest_token" });
  };
  return (
    <>
      <label class="row switch">
        <span>Lock guests out</span>
        <input
          type="checkbox"
          checked={locked}
          onChange={({ currentTarget }) => stream.send({ type: "lock", on: currentTarget.checked })}
        />
      </label>
      {invitation && (
        <>
          <h2>Scan to play</h2>
          <canvas ref={code} class="code" role="img" aria-label="QR code of the guests' link" />
          <p class="link">{invitation.link}</p>
          {/\/\/(127\.|\[::1\])/.test(invitation.link) && (
            <p class="help">
              Only this computer can open it. Start the server with --lan to let tablets in.
            </p>
          )}
          <label class="row switch">
            <span>Show it on a wall</span>
            <select
              value={invitation.projector}
              onChange={({ currentTarget }) =>
                stream.send({ type: "invite", projector: currentTarget.value })
              }
            >
              <option value="">None</option>
              {projectors.map(({ name }) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          {roster.untrusted.some(({ name }) => name.split(",").includes(invitation.projector)) && (
            <p class="help">A projector shows the code only once it is trusted, under Room.</p>
          )}
          <button type="button" class="wide" onClick={replaceToken}>
            Make a new guest code
          </button>
        </>
      )}
    </>
  );
}
