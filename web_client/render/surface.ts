// A lit material put together from patches, so that waves, paint and reflections can share an object.
import {
  DoubleSide,
  FrontSide,
  ShaderMaterial,
  type ShaderMaterialParameters,
  type Side,
} from "three";
import type { Lighting, Uniforms } from "./lighting.ts";
import { LIGHT, LOOK_UNIFORMS, SHADING, SURFACE_SHADING } from "./shading.ts";

/** Matte triangles that look smaller than this, in radians, may be lit at their corners. */
export const VERTEX_LIT_ANGLE = 0.03;
/** Where no shadow can fall across them. */
export const UNSHADOWED_ANGLE = 0.1;

/** Pieces of GLSL. Each body runs in a block of its own, in the order that patches were added. */
export interface SurfacePatch {
  uniforms?: Uniforms;
  defines?: Record<string, boolean>;
  vertexHead?: string;
  /** May change `p` and `n`: the position and normal in the mesh's own space. */
  vertex?: string;
  /** Promises that `vertex` leaves `p` where it is, or takes its triangles away. */
  keepsPlace?: boolean;
  /** Otherwise, the farthest that it now moves `p`, if that is known. */
  reach?(): number;
  fragmentHead?: string;
  /** Says that `material` also runs in the vertex shader, with this in place of `fragmentHead`. */
  vertexLitHead?: string;
  /** May `discard`, in the shadow pass too. Its head must stand alone. */
  cutOutHead?: string;
  cutOut?: string;
  /** May change the `Material m`, `hazy`, and `view`, which points at the eye from `vPlace`. */
  material?: string;
  /** Promises that after `material` only `m.emission` shows, so that lighting can be left out. */
  onlyGlows?: boolean;
  /** May change `mirrored`, the light that comes from `mirrorDirection`. */
  reflection?: string;
  /** May change `gl_FragColor`, which has been through the tone curve. */
  shown?: string;
}

export interface SurfaceMaterials {
  lit: ShaderMaterial;
  /** Far cheaper on small triangles. Null unless all patches allow it. */
  vertexLit: ShaderMaterial | null;
  /** For the shadow pass. */
  depth: ShaderMaterial;
}

function join(
  patches: SurfacePatch[],
  key: Exclude<keyof SurfacePatch, "uniforms" | "defines" | "keepsPlace" | "reach" | "onlyGlows">,
): string {
  const pieces = patches.flatMap((patch) => patch[key] ?? []);
  return pieces.map((piece) => (key.endsWith("Head") ? piece : `{\n${piece}\n}`)).join("\n");
}

export function movesVertices({ vertex = "", keepsPlace }: SurfacePatch): boolean {
  return !keepsPlace && /\bp\b/.test(vertex);
}

function canLightVertices(patch: SurfacePatch): boolean {
  const { material, fragmentHead, vertexLitHead, cutOut, reflection, shown } = patch;
  return (
    !cutOut && !reflection && !shown && (vertexLitHead !== undefined || !(material || fragmentHead))
  );
}

function placing(patches: SurfacePatch[]): string {
  return /* glsl */ `
    vec3 p = position, n = normal;
    ${join(patches, "vertex")}
    vPlace = (modelMatrix * vec4(p, 1.0)).xyz;
    vNormal = mat3(modelMatrix) * n;
    gl_Position = projectionMatrix * (modelViewMatrix * vec4(uOnRealObject ? position : p, 1.0));`;
}

/** From `faceNormal` to `light`. */
function lightingOf(patches: SurfacePatch[]): string {
  const last = patches.filter(({ material }) => material).at(-1);
  const lit = /* glsl */ `
    vec3 mirrorDirection = reflect(-view, m.normal);
    vec3 mirrored = surroundings(mirrorDirection, m.roughness);
    ${join(patches, "reflection")}
    vec3 light = shade(m, view, mirrored, sunlit(vPlace, faceNormal));`;
  return /* glsl */ `
    vec3 view = uOnRealObject ? faceNormal : normalize(cameraPosition - vPlace);
    Material m = Material(vec3(0.8), 0.5, 0.0, vec3(0.0), faceNormal, 1.0, 0.0, 1.0);
    bool hazy = !uOnRealObject;
    ${join(patches, "material")}
    ${last?.onlyGlows ? "vec3 light = m.emission;" : lit}
    if (hazy) light = throughHaze(light, vPlace);`;
}

function vertexShader(patches: SurfacePatch[]): string {
  return /* glsl */ `
    ${LOOK_UNIFORMS}
    out vec3 vPlace;
    out vec3 vNormal;
    ${join(patches, "vertexHead")}
    void main() {
      ${placing(patches)}
    }`;
}

// The colour is blended as its square, which is near enough to light.
function vertexLitShaders(patches: SurfacePatch[], twoSided: boolean): ShaderMaterialParameters {
  // What would go on to the fragment shader stays here.
  const heads = join(patches, "vertexHead").replace(/(^|[;}])\s*out /gm, "$1 ");
  return {
    vertexShader: /* glsl */ `
      #define ONE_SHADOW_TAP
      ${LIGHT}
      ${SURFACE_SHADING}
      vec3 vPlace, vNormal;
      out vec3 vShown;
      ${heads}
      ${join(patches, "vertexLitHead")}
      void main() {
        ${placing(patches)}
        vec3 faceNormal = normalize(vNormal);
        ${twoSided ? "if (dot(faceNormal, cameraPosition - vPlace) < 0.0) faceNormal = -faceNormal;" : ""}
        ${lightingOf(patches)}
        vec3 color = encoded(light);
        vShown = uLinearOutput ? light : color * color;
      }`,
    fragmentShader: /* glsl */ `
      uniform bool uLinearOutput;
      in vec3 vShown;
      void main() {
        vec3 shown = max(vShown, 0.0);
        gl_FragColor = vec4(uLinearOutput ? shown : sqrt(shown), 1.0);
      }`,
  };
}

function fragmentShader(patches: SurfacePatch[]): string {
  return /* glsl */ `
    ${SHADING}
    ${SURFACE_SHADING}
    in vec3 vPlace;
    in vec3 vNormal;
    ${join(patches, "cutOutHead")}
    ${join(patches, "fragmentHead")}
    void main() {
      vec3 faceNormal = normalize(gl_FrontFacing ? vNormal : -vNormal);
      ${lightingOf(patches)}
      gl_FragColor = display(light, m.alpha);
      ${join(patches, "shown")}
      // Last, because derivatives are undefined beside a discarded pixel.
      ${join(patches, "cutOut")}
    }`;
}

export function surfaceMaterials(
  lighting: Lighting,
  patches: SurfacePatch[],
  options: ShaderMaterialParameters = {},
): SurfaceMaterials {
  const shared: ShaderMaterialParameters = {
    uniforms: Object.assign({}, lighting.uniforms, ...patches.map((patch) => patch.uniforms)),
    vertexShader: vertexShader(patches),
    side: options.side ?? DoubleSide,
  };
  const lit = {
    ...shared,
    ...options,
    defines: Object.assign(
      { SHADOWS: lighting.castsShadows },
      ...patches.map((patch) => patch.defines),
      options.defines,
    ),
  };
  return {
    lit: new ShaderMaterial({ ...lit, fragmentShader: fragmentShader(patches) }),
    vertexLit: patches.every(canLightVertices)
      ? new ShaderMaterial({ ...lit, ...vertexLitShaders(patches, lit.side === DoubleSide) })
      : null,
    depth: new ShaderMaterial({
      ...shared,
      fragmentShader: `${join(patches, "cutOutHead")}
        void main() { gl_FragColor = vec4(0.0); ${join(patches, "cutOut")} }`,
      side: DoubleSide,
      colorWrite: false,
    }),
  };
}

/** For what is always small. Each patch must allow it, and `n` is taken as it is from either side. */
export function vertexLitMaterial(
  lighting: Lighting,
  patches: SurfacePatch[],
  side: Side = DoubleSide,
): ShaderMaterial {
  const { vertexLit } = surfaceMaterials(lighting, patches, { side: FrontSide });
  if (!vertexLit) throw new Error("a patch cannot be lit at its vertices");
  vertexLit.side = side;
  return vertexLit;
}
