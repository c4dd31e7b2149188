// One projector's part of the window: a picture for each eye, corrected.
import { NearestFilter, Texture, Vector2, type Vector3, type WebGLRenderer } from "three";
import type { World } from "../render/world.ts";
import { LABEL_ASPECT, labelTexture } from "./canvas_textures.ts";
import { CodeView } from "./code_view.ts";
import { showsCode } from "./codes.ts";
import { Corrector } from "./corrector.ts";
import { domeShares } from "./dome_blend.ts";
import type { RoomFiles } from "./files.ts";
import { Footprint } from "./footprint.ts";
import { lightsObjects } from "./lens.ts";
import { Mark } from "./mark.ts";
import type { Area, Point, ProjectorDescription, Stereo } from "./messages.ts";
import { hideRealObjects } from "./object_light.ts";
import { ObjectPicture } from "./object_picture.ts";
import { Picture } from "./picture.ts";
import { reframed } from "./reframe.ts";
import { SharedBlack } from "./shared_black.ts";
import type { RoomState } from "./state.ts";

/** An image laid over the picture. It keeps its shape on the wall, and is corrected with the rest. */
export interface Overlay {
  image: HTMLCanvasElement | HTMLImageElement;
  centre: Point;
  /** As a share of the picture's. */
  height: number;
}

export interface Placement {
  projector: ProjectorDescription;
  /** In the window. */
  area: Area;
  stereo: Stereo;
  /** Pixels drawn for each one shown, along a side. */
  scale: number;
}

/** For each eye, which way it is moved and its part of the output. */
const EYES: Record<Stereo, { side: number; area: Area }[]> = {
  mono: [{ side: 0, area: [0, 0, 1, 1] }],
  left: [{ side: -1, area: [0, 0, 1, 1] }],
  right: [{ side: 1, area: [0, 0, 1, 1] }],
  "side-by-side": [
    { side: -1, area: [0, 0, 0.5, 1] },
    { side: 1, area: [0.5, 0, 0.5, 1] },
  ],
  "top-bottom": [
    { side: -1, area: [0, 0, 1, 0.5] },
    { side: 1, area: [0, 0.5, 1, 0.5] },
  ],
  "side-by-side-inverted": [
    { side: 1, area: [0, 0, 0.5, 1] },
    { side: -1, area: [0.5, 0, 0.5, 1] },
  ],
  "top-bottom-inverted": [
    { side: 1, area: [0, 0, 1, 0.5] },
    { side: -1, area: [0, 0.5, 1, 0.5] },
  ],
};

// Only towards the front of a dome does an overlay stand upright for the audience.
const FISHEYE_OVERLAY: Omit<Overlay, "image"> = { centre: [0.5, 0.78], height: 0.14 };

/** Draws over that part of the canvas, which has that many pixels, and clears nothing. */
function within(
  renderer: WebGLRenderer,
  [left, top]: Area,
  width: number,
  height: number,
  draw: () => void,
): void {
  const canvas = renderer.domElement;
  const bottom = canvas.height - Math.round(top * canvas.height) - height;
  renderer.setViewport(Math.round(left * canvas.width), bottom, width, height);
  renderer.autoClear = false;
  draw();
  renderer.autoClear = true;
}

export class Output {
  private readonly frame: Area | undefined;
  private readonly picture: Picture;
  /** Takes the place of `picture` for a projector that lights real objects. */
  private readonly objects: ObjectPicture | null;
  private readonly corrector: Corrector;
  private readonly sharedBlack: SharedBlack;
  private readonly codes = new CodeView();
  private readonly eyes: { side: number; area: Area }[];
  private readonly size = new Vector2();
  private readonly mark: Mark;
  private readonly label: Texture;
  private readonly labelArea: Area;
  private overlay: Texture | null = null;
  private overlayArea: Area = [0, 0, 1, 1];

  constructor(
    readonly placement: Placement,
    private readonly state: RoomState,
    files: RoomFiles,
  ) {
    const {
      projector,
      stereo,
      area: [left, top, width, height],
    } = placement;
    const { room } = state;
    const correction = state.correction(projector.name);
    const footprint = new Footprint(reframed(projector, correction), room?.layout);
    this.frame = correction.frame;
    const { screen } = footprint;
    this.picture = new Picture(footprint);
    this.sharedBlack = new SharedBlack(projector, screen);
    this.objects =
      room && lightsObjects(projector) ? new ObjectPicture(projector, room, state) : null;
    this.corrector = new Corrector(footprint, room && domeShares(room, projector), files);
    this.eyes = (EYES[stereo] ?? EYES.mono).map(({ side, area }) => ({
      side,
      area: [left + area[0] * width, top + area[1] * height, area[2] * width, area[3] * height],
    }));
    this.mark = new Mark(footprint);
    this.label = labelTexture(projector.name);
    this.labelArea = this.areaOf(
      [0.5, 0.5],
      Math.min(0.14, screen.width / screen.height / LABEL_ASPECT),
      LABEL_ASPECT,
    );
  }

  /** Whether its correction now has another frame, for which it must be made anew. */
  get isOutdated(): boolean {
    const { frame } = this.state.correction(this.placement.projector.name);
    return frame !== this.frame && frame?.join() !== this.frame?.join();
  }

  setOverlay(overlay: Overlay | null): void {
    this.overlay?.dispose();
    this.overlay = null;
    if (!overlay) return;
    const { image, centre, height } = this.picture.footprint.curve?.isFisheye
      ? { ...overlay, ...FISHEYE_OVERLAY }
      : overlay;
    this.overlay = new Texture(image);
    this.overlay.flipY = false;
    this.overlay.magFilter = NearestFilter;
    this.overlay.premultiplyAlpha = this.overlay.needsUpdate = true;
    this.overlayArea = this.areaOf(centre, height, image.width / image.height);
  }

  /** Onto the canvas, which is already cleared. `level` dims it, from 1 to 0. */
  draw(renderer: WebGLRenderer, world: World | null, head: Vector3, level: number): void {
    const { picture, objects, corrector, state, placement } = this;
    const { pattern } = state;
    const canvas = renderer.domElement;
    const { area: first } = this.eyes[0];
    const width = Math.max(Math.round(first[2] * canvas.width), 1);
    const height = Math.max(Math.round(first[3] * canvas.height), 1);
    if (pattern.name === "code") {
      const { code, projector } = pattern;
      if (!code || !showsCode(placement.projector.name, projector, code)) return;
      for (const { area } of this.eyes)
        within(renderer, area, width, height, () =>
          this.codes.draw(renderer, code, width, height, level),
        );
      return;
    }
    const correction = objects?.correction ?? state.correction(placement.projector.name);
    if (!corrector.correct(correction, width, height)) return;
    this.sizePicture(canvas, width, height);
    const shown = objects?.drawsPattern ? "none" : pattern.name;
    corrector.showPattern(pattern, shown);
    corrector.shareBlack(this.sharedBlack.update(state));
    const markArea = this.mark.areaOf(state.mark);
    if (markArea) corrector.showOverlay(this.mark.texture, markArea);
    else if (pattern.name === "none") corrector.showOverlay(this.overlay, this.overlayArea);
    else
      corrector.showOverlay(
        shown === "identify" || shown === "grid" ? this.label : null,
        this.labelArea,
      );

    for (const { side, area } of this.eyes) {
      const showsWorld = world && shown === "none";
      if (showsWorld && objects) {
        objects.draw(renderer, world, this.size.x, this.size.y);
      } else if (showsWorld) {
        const shift = (side * (state.room?.eye_separation ?? 0)) / 2;
        hideRealObjects(world, state.room, true);
        picture.draw(renderer, world, head, this.size.x, this.size.y, shift);
        hideRealObjects(world, state.room, false);
      }
      const texture = showsWorld ? (objects ?? picture).texture : null;
      within(renderer, area, width, height, () => corrector.draw(renderer, texture, level));
    }
  }

  dispose(): void {
    for (const part of [this.picture, this.objects, this.corrector, this.label, this.overlay])
      part?.dispose();
    this.mark.dispose();
    this.codes.dispose();
    this.sharedBlack.dispose();
  }

  /** A fisheye stays round: between black bars, or for its mesh to shape. */
  private sizePicture(canvas: HTMLCanvasElement, width: number, height: number): void {
    const { corrector, placement, size } = this;
    const { curve, screen } = this.picture.footprint;
    const aspect = screen.width / screen.height;
    corrector.cover.set(1, 1);
    size.set(width, height);
    if (curve?.isFisheye && corrector.hasMesh) {
      size
        .set(Math.min(aspect, 1), Math.min(1 / aspect, 1))
        .multiplyScalar(Math.max(width, height));
    } else if (curve?.isFisheye && !curve.description.stretch) {
      const wider =
        (aspect * placement.area[3] * canvas.height) / (placement.area[2] * canvas.width);
      size.multiply(corrector.cover.set(Math.min(wider, 1), Math.min(1 / wider, 1)));
    }
    size.multiplyScalar(placement.scale);
  }

  private areaOf([x, y]: Point, height: number, aspect: number): Area {
    const { screen } = this.picture.footprint;
    const width = (height * aspect * screen.height) / screen.width;
    return [x - width / 2, y - height / 2, width, height];
  }
}
