// A polished floor at height 0, shown by drawing a mesh a second time beneath it.
import { type Mesh, ShaderMaterial } from "three";
import type { World } from "./world.ts";

/** For fragment shaders, after SHADING. It changes only the light of a mirror image. */
export const IN_FLOOR = /* glsl */ `
uniform float uReflection;
vec3 inFloor(vec3 light, vec3 place) {
#ifdef MIRROR_IMAGE
  if (place.y > 0.01) discard;
  vec3 direction = normalize(place - cameraPosition);
  // With depth it fades, and takes on the hue of the horizon.
  float kept = exp(0.6 * place.y);
  vec3 hue = (uHorizon + 1e-4) / (max(uHorizon.r, max(uHorizon.g, uHorizon.b)) + 1e-4);
  return mix(skyColor(direction, 0.0), light * mix(hue, vec3(1.0), 0.8 * kept * kept), uReflection * kept);
#else
  return light;
#endif
}
`;

/** The result shares the mesh's geometry and uniforms, of which uReflection must be one. */
export function addMirrorImage(world: World, mesh: Mesh): Mesh {
  const { uniforms, vertexShader, fragmentShader, side } = mesh.material as ShaderMaterial;
  const defines = { MIRROR_IMAGE: true };
  const image = mesh.clone();
  image.material = world.own(
    new ShaderMaterial({ uniforms, vertexShader, fragmentShader, side, defines }),
  );
  image.layers.set(0);
  image.scale.y = -1;
  world.scene.add(image);
  return image;
}
