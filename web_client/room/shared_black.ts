// Black is lifted only where no neighbour adds its own. Pictures with frames overlap in any shape,
// which follows from where their corrections say that each output lands.
import type { Texture } from "three";
import { polygonTexture } from "./canvas_textures.ts";
import type { Correction, Point, ProjectorDescription } from "./messages.ts";
import { reframed } from "./reframe.ts";
import { Screen } from "./screen.ts";
import type { RoomState } from "./state.ts";
import { cornerPin, project, rimOf, unbend } from "./warp.ts";

const SIDE = 2048;

/** The outline of another's whole output, in the picture on `own`. None if it is in another plane. */
function outlineOn(own: Screen, other: ProjectorDescription, correction: Correction): Point[][] {
  const screen = new Screen(reframed(other, correction).corners);
  if (!correction.frame || !own.sharesPlane(screen)) return [];
  const back = cornerPin(correction.corners).invert();
  const places = rimOf(24).map((output): Point => {
    const offset = screen
      .pointAt(...unbend(correction.grid, project(back, output)))
      .sub(own.origin);
    const up = offset.dot(own.y) / own.height;
    return [offset.addScaledVector(own.up, -up).dot(own.x) / own.width, 1 - up];
  });
  return [places];
}

export class SharedBlack {
  private texture: Texture | null = null;
  private madeFrom: Correction[] = [];

  constructor(
    private readonly projector: ProjectorDescription,
    private readonly screen: Screen,
  ) {}

  /** Opaque over the picture's overlaps, or null if the blends' widths say where those are. */
  update(state: RoomState): Texture | null {
    const { projector, screen } = this;
    const { frame, black } = state.correction(projector.name);
    if (!frame || !black || !state.room) return null;
    const { projectors } = state.room;
    const isOther = ({ name, stereo, corners }: ProjectorDescription): boolean =>
      name !== projector.name &&
      stereo === projector.stereo &&
      `${corners}` !== `${projector.corners}`;
    const changed = ({ name }: ProjectorDescription, index: number): boolean =>
      name !== projector.name && state.correction(name) !== this.madeFrom[index];
    if (this.texture && !projectors.some(changed)) return this.texture;
    this.madeFrom = projectors.map(({ name }) => state.correction(name));
    const outlines = projectors
      .filter(isOther)
      .flatMap((other) => outlineOn(screen, other, state.correction(other.name)));
    this.texture?.dispose();
    this.texture = polygonTexture(outlines, SIDE, SIDE / 2);
    return this.texture;
  }

  dispose(): void {
    this.texture?.dispose();
  }
}
