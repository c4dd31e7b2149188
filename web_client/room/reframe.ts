// A projector seldom lights just the part of the wall that the room gives it. A correction's
// `frame` says which part it draws instead.
import { lightsObjects } from "./lens.ts";
import type { Corners, Correction, ProjectorDescription } from "./messages.ts";
import { Screen } from "./screen.ts";

export function reframed(
  projector: ProjectorDescription,
  { frame }: Correction,
): ProjectorDescription {
  if (!frame || projector.curve || lightsObjects(projector)) return projector;
  const [left, top, width, height] = frame;
  const screen = new Screen(projector.corners);
  const corners = [
    screen.pointAt(left, top + height),
    screen.pointAt(left + width, top + height),
    screen.pointAt(left, top),
  ];
  return { ...projector, corners: corners.map((corner) => corner.toArray()) as Corners };
}
