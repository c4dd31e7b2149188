// The ways from the operator's page to the set-up.
import type { JSX } from "preact";
import { useMessage } from "../../page/hooks.ts";
import { Icon } from "../../page/icons.tsx";
import "../../room/set_up.ts";
import type { Stream } from "../../stream/stream.ts";
import type { Roster } from "./roster.tsx";

/** On the first tab, until some file gives the room. */
export function SetUpInvitation({ stream }: { stream: Stream }): JSX.Element | null {
  if (useMessage(stream, "set_up")?.file !== "") return null;
  return (
    <a class="wide first-step" href={`setup${location.hash}`}>
      <span>
        Set up your room
        <small>Give its size, and place the projectors</small>
      </span>
      <Icon name="right" />
    </a>
  );
}

export function SetUpLink({
  stream,
  roster,
}: {
  stream: Stream;
  roster: Roster;
}): JSX.Element | null {
  const waiting = roster.clients.filter(({ kind }) => kind === "waiting").length;
  if (!useMessage(stream, "set_up")) return null;
  return (
    <a class="wide" href={`setup${location.hash}`}>
      Set up the room
      {waiting > 0 && <small>{waiting} waiting for a place</small>}
    </a>
  );
}
