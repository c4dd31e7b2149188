// The room as a thing to look at: a panel for each projector, which is open from behind.
import {
  Box3,
  BufferGeometry,
  Color,
  Group,
  LinearSRGBColorSpace,
  LineBasicMaterial,
  LineLoop,
  type Material,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  Scene,
  SphereGeometry,
  type Texture,
  type Vector3,
} from "three";
import { LABEL_ASPECT, labelTexture } from "./canvas_textures.ts";
import type { RoomMessage } from "./messages.ts";
import { Picture } from "./picture.ts";
import { Screen } from "./screen.ts";
import { FULL_CORNERS } from "./warp.ts";

export interface Panel {
  picture: Picture;
  mesh: Mesh;
}

/** The canvas takes values as they are, so a colour must not be made linear. */
function displayed(hex: number): Color {
  return new Color().setHex(hex, LinearSRGBColorSpace);
}

function quad(at: (u: number, v: number) => Vector3): BufferGeometry {
  return new PlaneGeometry().setFromPoints([at(0, 0), at(1, 0), at(0, 1), at(1, 1)]);
}

export class RoomModel {
  readonly scene = new Scene();
  readonly panels: Panel[];
  readonly bounds = new Box3();
  /** Names and the eye, which only someone outside needs. */
  readonly notes = new Group();
  readonly head: Mesh;
  private readonly owned: (BufferGeometry | Material | Texture | Picture)[] = [];

  constructor(room: RoomMessage) {
    this.panels = room.projectors.map(({ name, corners }) =>
      this.addPanel(name, new Screen(corners)),
    );
    const radius = this.bounds.isEmpty() ? 0.06 : this.bounds.min.distanceTo(this.bounds.max) / 110;
    this.head = new Mesh(
      this.own(new SphereGeometry(radius)),
      this.own(new MeshBasicMaterial({ color: displayed(0xffc48a) })),
    );
    this.bounds.expandByPoint(this.head.position.fromArray(room.eye));
    this.scene.add(this.notes.add(this.head));
    this.scene.background = displayed(0x05070c);
  }

  dispose(): void {
    for (const resource of this.owned) resource.dispose();
  }

  private own<T extends BufferGeometry | Material | Texture | Picture>(resource: T): T {
    this.owned.push(resource);
    return resource;
  }

  private addPanel(name: string, screen: Screen): Panel {
    const picture = this.own(new Picture(screen));
    // Pushed back, so that outlines and names lie on it.
    const material = new MeshBasicMaterial({
      map: picture.texture,
      polygonOffset: true,
      polygonOffsetFactor: 2,
      polygonOffsetUnits: 4,
    });
    const mesh = new Mesh(this.own(quad((u, v) => screen.pointAt(u, v))), this.own(material));
    const outline = new LineLoop(
      this.own(
        new BufferGeometry().setFromPoints(FULL_CORNERS.map(([u, v]) => screen.pointAt(u, v))),
      ),
      this.own(
        new LineBasicMaterial({ color: displayed(0xb4bfd0), transparent: true, opacity: 0.3 }),
      ),
    );
    this.scene.add(mesh, outline);
    this.bounds.expandByObject(mesh);
    this.addLabel(name, screen);
    return { picture, mesh };
  }

  private addLabel(name: string, screen: Screen): void {
    const metres = Math.min(0.2, screen.height / 8, screen.width / LABEL_ASPECT);
    const [width, height] = [(LABEL_ASPECT * metres) / screen.width, metres / screen.height];
    const geometry = quad((u, v) => screen.pointAt(0.5 + (u - 0.5) * width, (v + 0.4) * height));
    const map = this.own(labelTexture(name));
    map.flipY = true;
    const material = new MeshBasicMaterial({ map, transparent: true, depthWrite: false });
    this.notes.add(new Mesh(this.own(geometry), this.own(material)));
  }
}
