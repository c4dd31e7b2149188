// Draws a picture into the viewport through one projector's correction.
import {
  DoubleSide,
  Matrix3,
  Mesh,
  OrthographicCamera,
  ShaderMaterial,
  type Texture,
  Vector2,
  Vector3,
  Vector4,
  type WebGLRenderer,
} from "three";
import { uniform } from "../render/lighting.ts";
import { polygonTexture } from "./canvas_textures.ts";
import { sharesTexture } from "./dome_blend.ts";
import { maskTexture, type RoomFiles, readWarpMesh } from "./files.ts";
import type { Footprint } from "./footprint.ts";
import {
  type Area,
  blendWidths,
  type Correction,
  DEFAULT_GAMMA,
  DEFAULT_POWER,
  FILE_KINDS,
  type FileKind,
  PATTERNS,
  type Pattern,
  type PatternMessage,
  type ProjectorDescription,
} from "./messages.ts";
import { OUTPUT_FRAGMENT, OUTPUT_VERTEX } from "./output_shader.ts";
import type { Screen } from "./screen.ts";
import { cornerPin } from "./warp.ts";
import { warpGeometry } from "./warp_geometry.ts";

const MASKS = [
  ["blend_mask", "uBlendMask", "BLEND_MASK"],
  ["black_mask", "uBlackMask", "BLACK_MASK"],
] as const;

const PLAN_SIDE = 2048;
// A curve's grid has lines every 7.5°, or closer in a small picture.
const GRID_ANGLE = Math.PI / 24;

const unusedCamera = new OrthographicCamera();

/** From a place in the picture to metres along its plane, counted from the room's origin. */
function metresOf({ origin, right, up, x, y }: Screen): Matrix3 {
  const row = (axis: Vector3): number[] => [
    right.dot(axis),
    -up.dot(axis),
    origin.dot(axis) + up.dot(axis),
  ];
  return new Matrix3().fromArray([...row(x), ...row(y), 0, 0, 1]).transpose();
}

function gridStepOf({ screen, curve }: Footprint): Vector2 {
  const step = 2 ** Math.round(Math.log2(screen.height / 10));
  if (!curve) return new Vector2(step, step);
  const halvings = Math.max(Math.round(Math.log2((GRID_ANGLE * curve.radius) / step)), 0);
  const angle = GRID_ANGLE / 2 ** halvings;
  return new Vector2(angle, curve.isCylinder ? step / curve.radius : angle);
}

export class Corrector {
  /** Whether a warp mesh carries the picture to the output. */
  hasMesh = false;
  private readonly projector: ProjectorDescription;
  private readonly uniforms = {
    uPicture: uniform<Texture | null>(null),
    uOverlay: uniform<Texture | null>(null),
    uPolygons: uniform<Texture | null>(null),
    uBlendMask: uniform<Texture | null>(null),
    uBlackMask: uniform<Texture | null>(null),
    uPlan: uniform<Texture | null>(null),
    uShares: uniform<Texture | null>(null),
    uSharedBlack: uniform<Texture | null>(null),
    uCover: uniform(new Vector2(1, 1)),
    uOverlayArea: uniform(new Vector4()),
    uPin: uniform(new Matrix3()),
    uMetres: uniform(new Matrix3()),
    uBlend: uniform(new Vector4()),
    uGain: uniform(new Vector3()),
    uMarker: uniform(new Vector2()),
    uGridStep: uniform(new Vector2()),
    uChosen: uniform(false),
    uGamma: uniform(1),
    uTone: uniform(1),
    uPower: uniform(1),
    uBlack: uniform(0),
    uLevel: uniform(0),
  };
  private readonly material = new ShaderMaterial({
    uniforms: this.uniforms,
    vertexShader: OUTPUT_VERTEX,
    fragmentShader: OUTPUT_FRAGMENT,
    side: DoubleSide,
    depthTest: false,
  });
  private readonly mesh = new Mesh(warpGeometry(), this.material);
  private readonly size = new Vector2();
  private correction: Correction | null = null;
  /** What each costly part was last made from. */
  private readonly builtFrom = new Map<string, string>();

  /** `shares` are those of the light on a dome. */
  constructor(
    footprint: Footprint,
    shares: Float32Array | null,
    private readonly files: RoomFiles,
  ) {
    const { uniforms } = this;
    const { projector, screen, curve, plan } = footprint;
    this.projector = projector;
    this.mesh.frustumCulled = false;
    uniforms.uMetres.value = metresOf(screen);
    uniforms.uGridStep.value = gridStepOf(footprint);
    uniforms.uPlan.value = plan && polygonTexture([plan], PLAN_SIDE, PLAN_SIDE);
    uniforms.uShares.value = shares && sharesTexture(shares);
    Object.assign(uniforms, curve?.uniforms);
    Object.assign(this.material.defines, curve?.defines, {
      PLAN: plan !== null,
      SHARES: shares !== null,
    });
  }

  /** The share of the output's width and height that the picture has, about its middle. */
  get cover(): Vector2 {
    return this.uniforms.uCover.value;
  }

  /** The one before stays until the new one's files have come. False while there is none. */
  correct(correction: Correction, width: number, height: number): boolean {
    if (correction === this.correction && width === this.size.x && height === this.size.y)
      return true;
    const buffers: Partial<Record<FileKind, ArrayBuffer | null>> = {};
    const named = { ...this.projector, ...correction };
    for (const kind of FILE_KINDS) buffers[kind] = named[kind] && this.files.get(named[kind]);
    if (Object.values(buffers).includes(null)) return this.correction !== null;
    this.correction = correction;
    this.size.set(width, height);

    const { uniforms, mesh } = this;
    const { grid, masks } = correction;
    uniforms.uPin.value = cornerPin(correction.corners);
    uniforms.uBlend.value.fromArray(blendWidths(this.projector, correction));
    uniforms.uGain.value.fromArray(correction.gain ?? [1, 1, 1]);
    uniforms.uGamma.value = correction.gamma ?? DEFAULT_GAMMA;
    uniforms.uTone.value = (correction.picture_gamma ?? 0) / uniforms.uGamma.value;
    this.define("TONE", correction.picture_gamma !== undefined);
    uniforms.uPower.value = correction.power ?? DEFAULT_POWER;
    uniforms.uBlack.value = correction.black ?? 0;
    if (this.changed("geometry", [named.mesh, grid])) {
      mesh.geometry.dispose();
      const imported =
        named.mesh && buffers.mesh ? readWarpMesh(named.mesh, buffers.mesh) : undefined;
      this.hasMesh = imported !== undefined;
      mesh.geometry = warpGeometry(imported, grid);
    }
    if (this.changed("polygons", [masks, width, height])) {
      uniforms.uPolygons.value?.dispose();
      uniforms.uPolygons.value = masks?.length ? polygonTexture(masks, width, height) : null;
      this.define("POLYGONS", Boolean(masks?.length));
    }
    for (const [kind, sampler, channels] of MASKS) {
      const [reference, buffer] = [named[kind], buffers[kind]];
      if (!this.changed(kind, [reference])) continue;
      uniforms[sampler].value?.dispose();
      uniforms[sampler].value = reference && buffer ? maskTexture(reference, buffer) : null;
      this.define(channels, reference ? (reference.shape?.[2] === 1 ? "rrr" : "rgb") : false);
    }
    return true;
  }

  showPattern({ projector, point }: PatternMessage, name: Pattern): void {
    const chosen = projector === this.projector.name;
    this.define("PATTERN", Math.max(PATTERNS.indexOf(name), 0));
    this.define("MARKER", chosen && point !== undefined);
    this.uniforms.uChosen.value = chosen;
    if (point) this.uniforms.uMarker.value.fromArray(point);
  }

  /** Black is not lifted where the texture, which lies over the picture, is opaque. */
  shareBlack(texture: Texture | null): void {
    this.define("SHARED_BLACK", texture !== null);
    this.uniforms.uSharedBlack.value = texture;
  }

  /** The texture's alpha is premultiplied. */
  showOverlay(texture: Texture | null, area: Area): void {
    this.define("OVERLAY", texture !== null);
    this.uniforms.uOverlay.value = texture;
    this.uniforms.uOverlayArea.value.fromArray(area);
  }

  draw(renderer: WebGLRenderer, picture: Texture | null, level: number): void {
    this.uniforms.uPicture.value = picture;
    this.uniforms.uLevel.value = level;
    renderer.render(this.mesh, unusedCamera);
  }

  dispose(): void {
    const { uPolygons, uBlendMask, uBlackMask, uPlan, uShares } = this.uniforms;
    for (const { value } of [uPolygons, uBlendMask, uBlackMask, uPlan, uShares]) value?.dispose();
    this.mesh.geometry.dispose();
    this.material.dispose();
  }

  private changed(part: string, inputs: unknown[]): boolean {
    const before = this.builtFrom.get(part);
    return this.builtFrom.set(part, JSON.stringify(inputs)).get(part) !== before;
  }

  private define(name: string, value: string | number | boolean): void {
    if (this.material.defines[name] === value) return;
    this.material.defines[name] = value;
    this.material.needsUpdate = true;
  }
}
