// Lays an RGBA picture over objects' own colours, by their atlas coordinates.
import { Vector4 } from "three";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { ChannelTexture } from "../channel_texture.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import type { SurfacePatch } from "../surface.ts";

export interface OverlayDescription extends LayerDescription {
  objects: string[];
  /** A grid of bytes: sRGB and cover, not premultiplied. */
  picture: string;
  /** Between texels, in metres. */
  spacing: number;
  stencils: { name: string; image: AssetReference }[];
}

const DROPLETS_A_TEXEL = 1.7;

// Varyings that are not interpolated are reported to hang iPadOS 16. So corners get weights that are
// many powers of two apart, and the weighted mean is the heaviest corner's, wherever the pixel lies.
// The inverse weights give the lightest.
const VERTEX = /* glsl */ `
float cornerWeight = exp2(float(uint(gl_VertexID) * 0x9e3779b1u >> 25u) * 0.75 - 48.0);
vOverlayUv = aAtlasUv;
vHeavyCorner = vec3(aAtlasUv, 1.0) * cornerWeight;
vLightCorner = vec3(aAtlasUv, 1.0) / cornerWeight;
vOverlayPlace = position;`;

const FRAGMENT_HEAD = /* glsl */ `
uniform sampler2D uOverlay;
uniform vec4 uOverlayFinish; // roughness, glow, speckle, droplets to a metre
in vec2 vOverlayUv;
in vec3 vHeavyCorner, vLightCorner;
in vec3 vOverlayPlace;

// A multisampled pixel's middle may lie far outside a triangle that is seen edge on, and outside its
// chart. Not every renderer gets centroid right, so a corner about a pixel away stands in.
vec2 overlayPlace() {
  float pixel = length(fwidth(vOverlayUv));
  bool steep = pixel * float(textureSize(uOverlay, 0).x) > 3.0;
  vec2 heavy = vHeavyCorner.xy / vHeavyCorner.z, light = vLightCorner.xy / vLightCorner.z;
  vec2 corner = distance(vOverlayUv, heavy) < distance(vOverlayUv, light) ? heavy : light;
  return steep && distance(vOverlayUv, corner) < 2.0 * pixel ? corner : vOverlayUv;
}

// A quadratic spline rounds off the texels' steps. The taps are premultiplied here, as the
// hardware's filter would mix in the black of bare texels.
vec4 overlayAt(vec2 uv) {
  ivec2 size = textureSize(uOverlay, 0);
  vec2 at = uv * vec2(size), f = fract(at);
  vec2 weights[3] = vec2[](0.5 * (1.0 - f) * (1.0 - f), 0.5 + f - f * f, 0.5 * f * f);
  vec4 sum = vec4(0.0);
  for (int y = 0; y < 3; y++) {
    for (int x = 0; x < 3; x++) {
      vec4 texel = texelFetch(uOverlay, clamp(ivec2(at) + ivec2(x - 1, y - 1), ivec2(0), size - 1), 0);
      sum += weights[x].x * weights[y].y * texel.a * vec4(texel.rgb, 1.0);
    }
  }
  return sum;
}

// From 0 to 1, evenly. It is fixed to the object, so all views agree and seams do not cut it.
float dropletAt(vec3 place) {
  uvec3 cell = uvec3(ivec3(floor(place))) * uvec3(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
  uint bits = cell.x ^ cell.y ^ cell.z;
  bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
  return float((bits ^ (bits >> 13u)) * 0x297a2d39u >> 8u) / 16777216.0;
}`;

const MATERIAL = /* glsl */ `
vec3 color = paint.rgb / max(paint.a, 1e-5);
color = mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), step(0.04045, color));
// The lattice is turned so that it lines up with no wall. Droplets under a pixel blur into mist.
vec3 lattice = mat3(0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6) * vOverlayPlace * uOverlayFinish.w;
float pixel = max(length(dFdx(lattice)), length(dFdy(lattice)));
float droplet = clamp((1.3 * paint.a - dropletAt(lattice)) / 0.3, 0.0, 1.0);
float cover = mix(paint.a, droplet, uOverlayFinish.z / max(pixel, 1.0));
// Mixed as the eye sees it, so that thin paint looks thin on dark and on light ground alike.
vec3 seen = mix(sqrt(m.albedo), sqrt(0.85 * color), cover);
m.albedo = seen * seen;
m.roughness = mix(m.roughness, uOverlayFinish.x, cover);
m.metalness *= 1.0 - cover;
m.emission = m.emission * (1.0 - cover) + uOverlayFinish.y * cover * cover * color;`;

export const create: CreateLayer<"spray", OverlayDescription> = (world, description, params) => {
  const picture = world.own(new ChannelTexture(world.playback.channel(description.picture), false));
  const finish = new Vector4();
  const patch: SurfacePatch = {
    uniforms: { uOverlay: uniform(picture.texture), uOverlayFinish: uniform(finish) },
    vertexHead:
      "in vec2 aAtlasUv; out vec2 vOverlayUv; out vec3 vHeavyCorner, vLightCorner; out vec3 vOverlayPlace;",
    vertex: VERTEX,
    fragmentHead: FRAGMENT_HEAD,
  };
  for (const name of description.objects) {
    const object = world.object(name);
    // A projector never sees its own wall edge on, and a corner standing in would only fray the paint.
    const place = object.description.is_room ? "vOverlayUv" : "overlayPlace()";
    object.patches.push({ ...patch, material: `vec4 paint = overlayAt(${place});${MATERIAL}` });
  }
  return {
    retune(): void {
      finish.set(
        params.number("roughness"),
        params.number("glow"),
        params.number("speckle"),
        DROPLETS_A_TEXEL / description.spacing,
      );
    },
    update(renderer): void {
      picture.update(renderer);
    },
  };
};
