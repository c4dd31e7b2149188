// The colours of a field of grass. Blades and the ground under them share them, so that nobody sees
// where the blades end.
import { type Matrix4, Vector3 } from "three";
import type { ParamGroup } from "../stream/params.ts";
import { CHANCES, LEAN_FIELD, type LeanField } from "./lean_field.ts";
import { uniform } from "./lighting.ts";
import type { SurfacePatch } from "./surface.ts";
import { EVERYWHERE, type Underfoot } from "./underfoot.ts";

/** For vertex and fragment shaders, after the look's uniforms. */
export const GRASS_COLORS = /* glsl */ `
uniform vec3 uRootColor, uTipColor, uDryColor;
uniform float uBladeHeight;

float mottle(vec3 at) {
  at += 0.9 * sin(1.37 * at.zxy + vec3(1.0, 4.0, 2.0));
  return 0.5 + 0.25 * (sin(at.x + 0.6 * at.z + at.y) + sin(1.2 * at.z - 0.7 * at.x + 2.0));
}

// How tall and how dry the grass is here, each from 0 to 1.
vec2 growthAt(vec3 place) {
  vec3 at = place / max(uBladeHeight, 1e-4);
  float near = mottle(at * 0.9), middle = mottle(at.zyx * 0.19), far = mottle(at * 0.023);
  return vec2(0.55 * near + 0.45 * middle, smoothstep(0.35, 1.0, 0.15 * near + 0.4 * middle + 0.45 * far));
}

// Grass that bends shows its pale side, which is how a gust is seen from afar.
vec3 tipColor(float dryness, vec4 lean) {
  vec3 color = mix(uTipColor, uDryColor, 0.5 * dryness);
  float bent = smoothstep(0.3, 0.9, length(lean.xyz));
  return mix(0.8 * color, 1.3 * mix(color, uDryColor, 0.25) + 0.07, bent);
}

// How much of the tips' light is seen at the ground: little from near, and all from far off. On a
// real surface, somebody is always near.
float groundLight(vec3 place, float trodden, float real) {
  float away = distance(place, cameraPosition);
  float heights = mix(away, min(away, 3.0), real) / max(uBladeHeight, 1e-4);
  return max(0.07 + 0.86 * smoothstep(5.0, 65.0, heights), 0.3 * trodden);
}

// Seen against the sun, thin leaves shine.
vec3 backlight(vec3 view) {
  float against = max(0.5 - 0.5 * dot(view, uSunDirection), 0.0);
  against *= against;
  return 1.0 + vec3(0.85, 0.7, 0.15) * against * against;
}
`;

// Short blades painted on the ground: layers of cells, each with one stroke. From 0 to 1.
const THATCH = /* glsl */ `
float thatch(vec2 at) {
  float blur = 0.7 * length(fwidth(at)), light = 0.0;
  for (int layer = 0, layers = blur < 0.25 ? 5 : 0; layer < layers; layer++) {
    at = mat2(0.8, 0.6, -0.6, 0.8) * at + 0.37;
    ivec2 cell = ivec2(floor(at));
    vec4 chance = chances(uint(cell.x + 4099 * cell.y + 7919993 * layer));
    vec2 way = normalize(chance.xy - 0.4999), inside = fract(at) - 0.5;
    float along = dot(inside, way), across = dot(inside, vec2(-way.y, way.x));
    float edge = 0.075 * (1.0 - 4.0 * along * along) - abs(across - (chance.z - 0.5) * along * along);
    light = mix(light, (0.3 + 0.7 * chance.w) * (0.7 + 0.6 * along), smoothstep(0.0, blur + 1e-4, edge));
  }
  return mix(light, 0.18, smoothstep(0.05, 0.25, blur));
}
`;

export class GrassColors {
  readonly uniforms = {
    uRootColor: uniform(new Vector3()),
    uTipColor: uniform(new Vector3()),
    uDryColor: uniform(new Vector3()),
    uBladeHeight: uniform(0),
  };

  retune(params: ParamGroup<"grass">): void {
    this.uniforms.uRootColor.value.fromArray(params.color("root"));
    this.uniforms.uTipColor.value.fromArray(params.color("tip"));
    this.uniforms.uDryColor.value.fromArray(params.color("dry"));
    this.uniforms.uBladeHeight.value = params.number("height");
  }

  /** Near by, the ground is the shade between blades. Further off it stands in for their tips. */
  turf(field: LeanField, pose: Matrix4, underfoot: Underfoot): SurfacePatch {
    const onWalls =
      "abs(m.normal.y) > 0.7 ? at.xz : abs(m.normal.x) > abs(m.normal.z) ? at.zy : at.xy";
    return {
      uniforms: {
        ...this.uniforms,
        ...field.uniforms,
        ...underfoot.uniforms,
        uSownPose: uniform(pose),
      },
      defines: { ONE_SHADOW_TAP: true }, // as on the blades, which hide its edges
      vertexHead: "uniform mat4 uSownPose; out vec3 vSown;",
      vertex: "vSown = (uSownPose * vec4(p, 1.0)).xyz;",
      keepsPlace: true,
      fragmentHead: `${LEAN_FIELD} ${GRASS_COLORS} ${CHANCES} ${THATCH} ${underfoot.glsl} in vec3 vSown;`,
      material: /* glsl */ `
        vec2 growth = growthAt(vSown);
        vec4 lean = leanAt(vSown);
        vec3 at = vSown / max(uBladeHeight, 1e-4);
        // On far hills, patches would shrink to stripes.
        growth = mix(growth, vec2(0.5, 0.6 * mottle(at * 0.006)), smoothstep(0.7, 6.0, length(fwidth(at))));
        vec2 across = ${underfoot === EVERYWHERE ? onWalls : "at.xz"};
        float light = groundLight(vPlace, lean.w, realShare(vPlace)) * (0.88 + 0.24 * growth.x) + 0.42 * (thatch(2.6 * across) - 0.15);
        m.albedo = mix(uRootColor, tipColor(growth.y, lean) * backlight(view), light);
        m.roughness = 1.0;
        m.metalness = 0.0;
        m.translucency = 0.6;
        m.occlusion = 0.4 + 0.6 * light;
        m.normal = normalize(m.normal + 0.5 * view); // tips do not glint as a flat sheet would`,
    };
  }
}
