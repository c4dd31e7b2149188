// Which projectors the page's address asks for, and where each goes in the window.
import { type Area, type RoomMessage, STEREO_MODES } from "../room/messages.ts";
import type { Placement } from "../room/output.ts";

/** A name with commas is a list, unless the room has just that name. Unknown ones stay black. */
export function layOut({ projectors }: RoomMessage, query: URLSearchParams): Placement[] {
  const known = (name: string): boolean =>
    projectors.some((one) => one.name === name || one.window === name);
  const names = query.getAll("name").flatMap((name) => (known(name) ? [name] : name.split(",")));
  const columns = Math.max(Math.floor(Number(query.get("columns"))) || names.length, 1);
  const rows = Math.ceil(names.length / columns);
  const stereo = STEREO_MODES.find((mode) => mode === query.get("stereo"));
  const scale = Math.max(0.1, Math.min(Number(query.get("scale")) || 1, 2));

  return names.flatMap((name, index) => {
    if (!known(name)) console.warn(`The room has no projector "${name}".`);
    return projectors.flatMap((projector) => {
      if (projector.name !== name && projector.window !== name) return [];
      const [left, top, width, height] = (projector.name !== name && projector.viewport) || [
        0, 0, 1, 1,
      ];
      const area: Area = [
        ((index % columns) + left) / columns,
        (Math.floor(index / columns) + top) / rows,
        width / columns,
        height / rows,
      ];
      return { projector, area, stereo: stereo ?? projector.stereo, scale };
    });
  });
}
