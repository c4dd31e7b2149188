// The real objects in the room's preview, with their projectors and the edges of their beams.
import {
  BoxGeometry,
  BufferGeometry,
  type Camera,
  Color,
  EdgesGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  type Mesh,
  Sprite,
  SpriteMaterial,
  Vector3,
  type WebGLRenderer,
} from "three";
import type { World } from "../render/world.ts";
import { LABEL_ASPECT, labelTexture } from "./canvas_textures.ts";
import type { Lens, Lenses } from "./lens.ts";
import type { RoomMessage } from "./messages.ts";
import { ObjectLight } from "./object_light.ts";
import { FULL_CORNERS } from "./warp.ts";

const BODY = [0.3, 0.11, 0.24];
const LABEL_HEIGHT = 0.032; // at one metre from the camera
const CLEARANCE = 0.4; // metres round a projector, for its body and its name
// The share of the way to the objects for which a beam's edges are drawn.
const BEAM_LENGTH = 0.85;

function pictureCorners({ screen }: Lens): Vector3[] {
  return FULL_CORNERS.map(([u, v]) => screen.pointAt(u, v));
}

export class ObjectPreview {
  private readonly light: ObjectLight;
  private readonly fittings = new Group();
  private readonly body = new EdgesGeometry(new BoxGeometry(...BODY).translate(0, 0, BODY[2] / 2));
  private readonly lines = new LineBasicMaterial({ color: new Color(1, 0.77, 0.54) });
  private readonly faint = new LineBasicMaterial({
    color: this.lines.color,
    transparent: true,
    opacity: 0.22,
  });
  private readonly labels: SpriteMaterial[];
  private beams: BufferGeometry[] = [];
  private fitted: (Lens | null)[] = [];

  constructor(
    room: RoomMessage,
    private readonly lenses: () => Lenses,
  ) {
    this.light = new ObjectLight(room);
    this.labels = this.light.projectors.map(({ name }) => {
      const map = labelTexture(name);
      map.flipY = true;
      return new SpriteMaterial({ map, depthWrite: false, sizeAttenuation: false });
    });
  }

  get meshes(): Mesh[] {
    return this.light.meshes;
  }

  /** All that a view of the whole must hold. */
  get points(): Vector3[] {
    this.light.setLenses(this.lenses());
    return this.light.lenses.flatMap((lens) => {
      if (!lens) return [];
      const around = [-1, 1].flatMap((x) => [-1, 1].map((z) => new Vector3(x, 1, z)));
      for (const point of around) point.multiplyScalar(CLEARANCE).add(lens.camera.position);
      return [...around, ...pictureCorners(lens)];
    });
  }

  /** Into the picture of the room that the renderer's target holds. */
  draw(renderer: WebGLRenderer, world: World, camera: Camera): void {
    const { light } = this;
    light.setLenses(this.lenses());
    light.update(renderer, world);
    if (this.fitted !== light.lenses) this.fit();
    light.drawObjects(renderer, camera);
    light.dimUnreached(renderer, camera);
    renderer.autoClear = false;
    renderer.render(this.fittings, camera);
    renderer.autoClear = true;
  }

  dispose(): void {
    const labels = this.labels.flatMap((label) => [label, label.map]);
    for (const part of [this.light, this.body, this.lines, this.faint, ...this.beams, ...labels])
      part?.dispose();
  }

  private fit(): void {
    for (const beam of this.beams) beam.dispose();
    this.fittings.clear();
    this.fitted = this.light.lenses;
    this.beams = this.fitted.flatMap((lens, index) => {
      if (!lens) return [];
      const { position, quaternion } = lens.camera;
      const ends = pictureCorners(lens).map((end) => end.lerp(position, 1 - BEAM_LENGTH));
      const beam = new BufferGeometry().setFromPoints(
        ends.flatMap((end, i) => [position, end, end, ends[(i + 1) % 4]]),
      );
      const body = new LineSegments(this.body, this.lines);
      body.position.copy(position);
      body.quaternion.copy(quaternion);
      const label = new Sprite(this.labels[index]);
      label.position.copy(position).y += 0.9 * CLEARANCE;
      label.scale.set(LABEL_ASPECT * LABEL_HEIGHT, LABEL_HEIGHT, 1);
      this.fittings.add(body, label, new LineSegments(beam, this.faint));
      return beam;
    });
  }
}
