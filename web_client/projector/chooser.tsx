// The list that the page offers when its address names no projector.
import type { JSX } from "preact";
import { useMessage } from "../page/hooks.ts";
import type { ProjectorDescription } from "../room/messages.ts";
import { Screen } from "../room/screen.ts";
import type { Stream } from "../stream/stream.ts";

function addressOf(name: string): string {
  const query = new URLSearchParams(location.search);
  query.set("name", name);
  return `?${query}${location.hash}`;
}

function describe({ corners, wall, curve, points }: ProjectorDescription): string {
  if (points) return "On objects";
  const { width, height } = new Screen(corners);
  const size = `${Number(width.toFixed(2))} × ${Number(height.toFixed(2))} m`;
  if (curve?.field_of_view) return `${curve.field_of_view}° fisheye`;
  if (curve) return `${size} · ${curve.projection}`;
  return wall ? `${size} · ${wall}${wall === "floor" || wall === "ceiling" ? "" : " wall"}` : size;
}

export function Chooser({ stream }: { stream: Stream }): JSX.Element {
  const room = useMessage(stream, "room");
  const refused = useMessage(stream, "error")?.code === "unauthorized";
  const projectors = room?.projectors ?? [];
  const windows = new Set(projectors.flatMap(({ window }) => window ?? []));
  const choices = [
    ...projectors.map((projector) => [projector.name, describe(projector)]),
    ...[...windows].map((name) => [name, "All viewports of this window"]),
  ];
  let hint = "Its link then opens straight onto the picture. Double-click for full screen.";
  if (!room)
    hint = refused ? "This show is private. Open it with a link that has a token." : "Connecting…";
  else if (!projectors.length) hint = "This room has no projectors.";
  return (
    <main>
      <p class="brand">Fieldcast</p>
      <h1>Which projector is this?</h1>
      <p>{hint}</p>
      <nav>
        <a class="glass" href={`p${location.search}${location.hash}`}>
          <strong>Show a number</strong>
          Then place it from the set-up page
        </a>
        {choices.map(([name, detail]) => (
          <a key={name} class="glass" href={addressOf(name)}>
            <strong>{name}</strong>
            {detail}
          </a>
        ))}
      </nav>
    </main>
  );
}
