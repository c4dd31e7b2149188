// Whether each projector's page is connected, and can draw.
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import type { ProjectorDescription } from "../room/messages.ts";
import { watchRoster } from "../stream/roster.ts";
import type { Stream } from "../stream/stream.ts";

export type Presence = "online" | "failing" | "away";

const TITLES = { online: "Connected", failing: "Failing: cannot draw", away: "Not connected" };

export function Dot({ presence }: { presence: Presence }): JSX.Element {
  return <i class={presence} title={TITLES[presence]} />;
}

export function usePresence(stream: Stream): (projector: ProjectorDescription) => Presence {
  const pages = useMessage(stream, "sync")?.projectors ?? [];
  const clients = useMessage(stream, "roster")?.clients ?? [];
  useEffect(() => watchRoster(stream), [stream]);
  const failing = clients.filter(({ fault }) => fault).map(({ name }) => name);
  return ({ name, window = name }) => {
    const shows = (page: string): boolean =>
      [page, ...page.split(",")].some((part) => part === name || part === window);
    if (failing.some(shows)) return "failing";
    return pages.some(shows) ? "online" : "away";
  };
}
