// What grows and lies where, and the light and air that all of a landscape shares, in GLSL.
import type { SurfacePatch } from "../surface.ts";
import { LAND_MAPS } from "./maps.ts";

/** For any shader. `at` is in metres of landscape, from the middle of the terrain's lowest level. */
export const NATURE = /* glsl */ `
${LAND_MAPS}
uniform sampler2D uNoise, uCover, uFresh;
uniform vec2 uLandFrame; // landscape metres to one of the object's, and the y of the lowest level
uniform float uAutumn, uWinter, uSeasonLine, uSnowline, uTreeline, uAir, uClouds, uDrift, uWorldEnd;
uniform float uAltitudeCurve;
uniform mat3 uLandTurn;

vec3 toLandscape(vec3 local) { return (local - vec3(0.0, uLandFrame.y, 0.0)) * uLandFrame.x; }
float altitudeOf(vec3 at) { return pow(max(at.y / uLandSize.y, 1e-6), uAltitudeCurve); }
vec2 spotOf(vec3 at) { vec2 spot = at.xz / uLandSize.xz + 0.5; return abs(spot - 2.0 * round(0.5 * spot)); }
float broadNoise(vec3 at) { return texture(uNoise, at.xz / 3100.0).x - 0.5; }
float freshAt(vec3 at) { return texture(uFresh, onPoints(at.xz / uLandSize.xz + 0.5, vec2(textureSize(uFresh, 0)))).x; }

// Above 0 there is forest. It leaves cliffs and shores bare, and meadows on gentle ground.
float forestAt(float altitude, vec4 relief, float broad) {
  float up = reliefNormal(relief).y;
  float pasture = 0.32 + 1.5 * broad - 0.3 * smoothstep(0.86, 0.99, up);
  return min(min(3.5 * (uTreeline - altitude) + 0.9 * broad, pasture), 2.5 * (up - 0.48)) - 2.0 * relief.w;
}

// Above 0 there is snow. The cover says where, and the season how far down it comes.
float snowAt(float altitude, float cover, float up) {
  float cold = min(3.8 * (altitude - uSeasonLine), 0.31 + 0.2 * uWinter);
  float steep = 0.42 * (1.0 - smoothstep(0.3, 0.75, up)) - 0.1;
  return cover - 0.5 + (altitude > uSnowline ? 0.2 : cold - steep);
}

vec3 foliage(float kind) {
  vec3 larch = mix(vec3(0.06, 0.105, 0.025), mix(vec3(0.36, 0.27, 0.04), vec3(0.26, 0.13, 0.025), fract(kind * 7.0)), uAutumn);
  larch = mix(larch, vec3(0.06, 0.05, 0.04), uWinter);
  return mix(vec3(0.022, 0.055, 0.026), larch, smoothstep(0.5, 0.62, kind));
}

// The weather comes round again when uDrift has gone from 0 to 1.
float cloudAt(vec2 place) {
  float billows = texture(uNoise, place / 26000.0 + vec2(-uDrift, 0.0)).x;
  float wisps = texture(uNoise, place / vec2(9000.0, 5000.0) + uDrift * vec2(-4.0, 1.0)).x;
  return billows + 0.35 * (wisps - 0.5) - mix(0.85, 0.3, uClouds);
}

// Where a ray meets the sheet of cloud, which is curved a little so that it reaches the horizon.
vec2 cloudPlace(vec3 ray) { return 3400.0 * ray.xz / (max(ray.y, 0.0) + 0.12); }

float sunAt(vec3 at) {
  vec2 offCentre = abs(at.xz / uLandSize.xz);
  // The mirrored land has no shadows of its own.
  float clear = max(texture(uLandShadows, spotOf(at)).x, smoothstep(0.5, 0.7, max(offCentre.x, offCentre.y)));
  vec2 under = at.xz + uLandSun.xz / max(uLandSun.y, 0.2) * (uLandSize.y - at.y);
  return smoothstep(0.45, 0.55, clear) * (1.0 - 0.6 * smoothstep(0.02, 0.16, cloudAt(under)));
}
`;

const AIR = /* glsl */ `
float landSun = 1.0;

void glowOnly(inout Material m, vec3 light) {
  m = Material(vec3(0.0), 1.0, 1.0, light, m.normal, 0.0, 0.0, m.alpha);
}

// Air scatters blue first, and is thickest in the valleys.
vec3 throughAir(vec3 light, vec3 direction, float metres, float altitude) {
  float depth = uAir * metres / max(uLandSize.x, uLandSize.z) * (0.25 + 0.3 * exp(-3.0 * max(altitude, 0.0)));
  vec3 tint = skyColor(normalize(vec3(direction.x, 0.06, direction.z)), 0.0);
  return mix(tint, light, exp(-depth * (vec3(0.14, 0.28, 0.55) + 1.3 * depth)));
}`;

/** The first patch of every part of a landscape. Later ones may set `landSun`, from 0 to 1. */
export function naturePatch(uniforms: SurfacePatch["uniforms"]): SurfacePatch {
  return {
    uniforms,
    vertexHead: `${NATURE} out vec3 vLand;`,
    fragmentHead: `${NATURE} in vec3 vLand; ${AIR}`,
    vertexLitHead: AIR,
  };
}

/** The last. The land is lit here, as it has shadows of its own and the air lies in front of it. */
export const AIR_PATCH: SurfacePatch = {
  vertex: "vLand = toLandscape(p);",
  keepsPlace: true,
  onlyGlows: true,
  vertexLitHead: "",
  material: /* glsl */ `
    vec3 light = shade(m, view, skyColor(reflect(-view, m.normal), 1.0) * 0.15, landSun * sunlit(vPlace, faceNormal));
    light = throughAir(light, -view, distance(cameraPosition, vPlace) * uLandFrame.x, vLand.y / uLandSize.y);
    float far = length(vLand.xz / uLandSize.xz) / uWorldEnd;
    glowOnly(m, mix(light, skyColor(-view, 0.0), smoothstep(0.5, 0.98, far)));`,
};
