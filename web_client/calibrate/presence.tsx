// Whether each projector's page is connected, and can draw.
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import type { ProjectorDescription } from "../room/messages.ts";
import { watchRoster } from "../stream/roster.ts";
import type { Stream } from "../stream/stream.ts";

/** Returns a function that gives a projector's dot. */
export function usePresence(stream: Stream): (projector: ProjectorDescription) => JSX.Element {
  const pages = useMessage(stream, "sync")?.projectors ?? [];
  const clients = useMessage(stream, "roster")?.clients ?? [];
  useEffect(() => watchRoster(stream), [stream]);
  const failing = clients.filter(({ fault }) => fault).map(({ name }) => name);
  return ({ name, window = name }) => {
    const shows = (page: string): boolean =>
      [page, ...page.split(",")].some((part) => part === name || part === window);
    if (failing.some(shows)) return <i class="failing" title="Failing: cannot draw" />;
    return pages.some(shows) ? <i class="online" title="Connected" /> : <i title="Not connected" />;
  };
}
