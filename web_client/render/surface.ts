// A lit material put together from patches, so that waves, paint and reflections can share an object.
import { DoubleSide, ShaderMaterial, type ShaderMaterialParameters } from "three";
import type { Lighting, Uniforms } from "./lighting.ts";
import { LOOK_UNIFORMS, SHADING, SURFACE_SHADING } from "./shading.ts";

/** Pieces of GLSL. Each body runs in a block of its own, in the order that patches were added. */
export interface SurfacePatch {
  uniforms?: Uniforms;
  vertexHead?: string;
  /** May change `p` and `n`: the position and normal in the mesh's own space. */
  vertex?: string;
  fragmentHead?: string;
  /** May `discard`, in the shadow pass too. Its head must stand alone. */
  cutOutHead?: string;
  cutOut?: string;
  /** May change the `Material m`, `hazy`, and `view`, which points at the eye from `vPlace`. */
  material?: string;
  /** May change `mirrored`, the light that comes from `mirrorDirection`. */
  reflection?: string;
  /** May change `gl_FragColor`, which has been through the tone curve. */
  shown?: string;
}

export interface SurfaceMaterials {
  lit: ShaderMaterial;
  /** For the shadow pass. */
  depth: ShaderMaterial;
}

function join(patches: SurfacePatch[], key: Exclude<keyof SurfacePatch, "uniforms">): string {
  const pieces = patches.flatMap((patch) => patch[key] ?? []);
  return pieces.map((piece) => (key.endsWith("Head") ? piece : `{\n${piece}\n}`)).join("\n");
}

function vertexShader(patches: SurfacePatch[]): string {
  return /* glsl */ `
    ${LOOK_UNIFORMS}
    out vec3 vPlace;
    out vec3 vNormal;
    ${join(patches, "vertexHead")}
    void main() {
      vec3 p = position, n = normal;
      ${join(patches, "vertex")}
      vPlace = (modelMatrix * vec4(p, 1.0)).xyz;
      vNormal = mat3(modelMatrix) * n;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(uOnRealObject ? position : p, 1.0);
    }`;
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
      vec3 view = uOnRealObject ? faceNormal : normalize(cameraPosition - vPlace);
      Material m = Material(vec3(0.8), 0.5, 0.0, vec3(0.0), faceNormal, 1.0, 0.0, 1.0);
      bool hazy = !uOnRealObject;
      ${join(patches, "material")}
      vec3 mirrorDirection = reflect(-view, m.normal);
      vec3 mirrored = surroundings(mirrorDirection, m.roughness);
      ${join(patches, "reflection")}
      vec3 light = shade(m, view, mirrored, sunlit(vPlace, faceNormal));
      gl_FragColor = display(hazy ? throughHaze(light, vPlace) : light, m.alpha);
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
  return {
    lit: new ShaderMaterial({
      ...shared,
      fragmentShader: fragmentShader(patches),
      defines: { SHADOWS: lighting.castsShadows },
      ...options,
    }),
    depth: new ShaderMaterial({
      ...shared,
      fragmentShader: `${join(patches, "cutOutHead")}
        void main() { gl_FragColor = vec4(0.0); ${join(patches, "cutOut")} }`,
      colorWrite: false,
    }),
  };
}
