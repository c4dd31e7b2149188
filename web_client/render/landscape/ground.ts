// The ground's colour and fine relief at each pixel: rock, pasture, forest, snow and lakes.
import type { SurfacePatch } from "../surface.ts";
import { SHALLOWS } from "./shallows.ts";

const LAKES = /* glsl */ `
// What a lake mirrors: the ray is followed over the height field, and what it meets is drawn roughly.
vec3 lakeMirror(vec3 at, vec3 ray, float cloud) {
  float run = 0.006 * uLandSize.x, before = 0.0, gapBefore = 1.0, least = 1.0, hit = 0.0;
  for (int i = 0; i < 36 && least > 0.0; i++) {
    vec3 there = at + ray * run;
    float gap = there.y + 2.0 - heightAt(spotOf(there));
    if (there.y > uLandSize.y) break;
    if (gap / run < least) {
      least = gap / run;
      hit = gap < 0.0 ? mix(before, run, gapBefore / (gapBefore - gap)) : run;
    }
    before = run;
    gapBefore = gap;
    #ifdef SHALLOWS
    run += max(0.11 * run, 1.1 * gap); // from just above the water, rays skim far before they rise
    #else
    run += max(0.045 * run, 1.1 * gap);
    #endif
  }
  vec3 there = at + ray * hit;
  vec2 spot = spotOf(there);
  vec4 relief = textureLod(uRelief, onPoints(spot, uPoints), 1.5);
  vec3 normal = reliefNormal(relief);
  float altitude = altitudeOf(there);
  float snow = snowAt(altitude, textureLod(uCover, onPoints(spot, uPoints), 0.0).x, normal.y);
  vec3 albedo = foliage(0.27 + 0.4 * textureLod(uNoise, there.xz / 640.0, 1.0).x) * 0.7;
  albedo *= 0.3 + 1.5 * textureLod(uNoise, there.xz / 1800.0, 1.0).w;
  albedo = mix(albedo, vec3(0.16, 0.2, 0.25), 0.6 * uWinter);
  albedo = mix(albedo, vec3(0.13, 0.125, 0.12), smoothstep(-0.1, 0.1, altitude - uTreeline));
  albedo = mix(albedo, vec3(0.85), smoothstep(-0.3, 0.3, snow) * step(uTreeline, altitude));
  float sun = max(dot(normal, uLandSun), 0.0) * smoothstep(0.4, 0.6, textureLod(uLandShadows, spot, 1.0).x);
  vec3 light = albedo * (ambientLight(normal) * relief.z + uSunlight * sun / PI);
  ray = uLandTurn * ray;
  return mix(throughAir(light, ray, 0.5 * hit, altitude), skyColor(ray, 0.0) + 0.12 * cloud * uSunlight, smoothstep(0.0, 0.012, least));
}`;

const GROUND = /* glsl */ `
    vec3 at = vLand;
    vec4 coarse = texture(uNoise, at.xz / 640.0) - 0.5;
    // Noise pushes the look-up about, so that the grid's cells do not show.
    vec2 point = onPoints(spotOf(at), uPoints) + (1.3 * coarse.yz + 2.0 * coarse.x) / uPoints;
    vec4 relief = texture(uRelief, point);
    vec3 normal = reliefNormal(relief);
    normal.xz *= 1.0 - 2.0 * step(0.5, fract(0.5 * at.xz / uLandSize.xz + 0.25));
    float altitude = altitudeOf(at), broad = broadNoise(at), up = normal.y;

    // Cliffs take their detail from the side, where that from above would be drawn out.
    vec3 facing = normal * normal * vec3(1.0, 0.5, 1.0);
    facing *= facing / length(facing) / length(facing);
    vec4 fromEast = (texture(uNoise, at.zy / vec2(310.0, 470.0), -0.5) - 0.5) * facing.x;
    vec4 fromSouth = (texture(uNoise, at.xy / vec2(310.0, 470.0), -0.5) - 0.5) * facing.z;
    vec4 fromAbove = (texture(uNoise, mat2(0.8, 0.6, -0.6, 0.8) * at.xz / 190.0) - 0.5) * facing.y;
    vec4 fine = fromEast + fromSouth + fromAbove;

    // Beds of rock dip to one side and are gently folded.
    float bed = at.y + 0.28 * at.x - 0.15 * at.z + 150.0 * broad + 22.0 * coarse.x;
    vec4 strata = texture(uNoise, vec2(bed / 900.0, (at.x + at.z) / 16000.0)) - 0.5;
    vec3 rock = mix(vec3(0.085, 0.088, 0.1), vec3(0.2, 0.195, 0.19), clamp(0.45 + 1.5 * strata.x + broad, 0.0, 1.0));
    rock *= 1.0 + 1.4 * fine.x + 0.6 * coarse.x + 1.3 * strata.y;

    vec3 grass = mix(vec3(0.085, 0.15, 0.03), vec3(0.2, 0.15, 0.05), clamp(0.7 * uAutumn + 1.2 * altitude - 0.3 + 1.2 * coarse.x, 0.0, 1.0));
    grass = mix(grass, vec3(0.3, 0.29, 0.28), uWinter);
    grass *= 1.0 + 0.6 * fine.x;
    float soil = min(4.0 * (uTreeline + 0.16 - altitude), 4.0 * (up - 0.64)) + 1.2 * coarse.x + 0.5 * fine.x;
    float bare = 1.0 - smoothstep(-0.1, 0.15, soil);
    vec3 albedo = mix(grass, rock, bare);

    float fresh = freshAt(at);
    float lying = snowAt(altitude + 0.12 * broad, texture(uCover, point).x, up);
    lying += 0.45 * coarse.x + 0.75 * fine.x + 1.5 * strata.y * (1.0 - up);
    float dusting = smoothstep(0.03, 0.6, fresh * (1.0 + 2.0 * fine.x + 2.0 * coarse.x));
    float snow = max(smoothstep(-0.06, 0.06, lying), dusting);
    albedo = mix(albedo, vec3(0.76, 0.81, 0.89), snow);

    float crown = texture(uNoise, at.xz / 620.0).w;
    float forest = smoothstep(-0.03, 0.05, forestAt(altitude, relief, broad) + 0.35 * (crown - 0.45) + 0.2 * coarse.x);
    vec3 canopy = foliage(0.46 + 0.3 * broad + 0.35 * coarse.x + 0.2 * fine.x) * (0.1 + 1.35 * crown);
    canopy = mix(canopy, vec3(0.55, 0.66, 0.82), snow * (0.06 + 0.3 * (1.0 - smoothstep(0.0, 0.6, crown)) + 0.5 * dusting));
    albedo = mix(albedo, canopy, forest);

    vec3 bumps = vec3(fromSouth.y + fromAbove.y + coarse.y, fine.z - fromAbove.z + strata.y, fromEast.y + fromAbove.z + coarse.z);
    normal = normalize(normal - bumps * mix(mix(0.6, 2.4, bare), 0.55, snow));
    m = Material(albedo, 1.0, 0.0, m.emission, uLandTurn * normal, relief.z * relief.z * 1.25, 0.05 * snow, 1.0);
    landSun = sunAt(at);
    // Sunlit slopes light the shaded ones across the valley.
    m.emission += albedo * uSunlight * vec3(0.7, 0.95, 1.35) * (0.012 + 0.02 * (1.0 - relief.z)) * smoothstep(0.0, 0.3, uSunDirection.y);

    #ifndef DRY
    float water = smoothstep(0.3, 0.6, relief.w);
    #ifdef OPEN_WATER
    water = 1.0;
    m = Material(vec3(0.0), 1.0, 0.0, vec3(0.0), vec3(0.0), m.occlusion, 0.0, 1.0);
    #endif
    vec2 ripples = texture(uNoise, at.xz / vec2(260.0, 110.0) + uDrift * vec2(14.0, 30.0)).yz - 0.5;
    float depth = textureLod(uRelief, point, 3.5).w;
    vec3 level = normalize(vec3(ripples.x, 14.0 - 22.0 * clamp(broad, -0.5, 0.4), ripples.y));
    #ifdef SHALLOWS
    float blur = 0.7 * length(fwidth(at.xz));
    vec3 slope = vec3(0.0);
    if (water > 0.0) slope = lakeSlope(at, blur) * (1.0 - smoothstep(0.3, 0.55, uWinter));
    level = normalize(level - vec3(slope.x, 0.0, slope.y));
    #endif
    vec3 ray = reflect(-view * uLandTurn, level);
    float cloud = smoothstep(-0.03, 0.25, cloudAt(cloudPlace(ray)));
    if (water > 0.0) {
      float ice = smoothstep(-0.08, 0.08, 2.4 * uWinter - 0.35 - depth + 1.4 * broad + 0.4 * coarse.x + 1.5 * fresh);
      float drift = smoothstep(-0.22, 0.22, 0.8 * coarse.x + 0.35 * fine.x + broad + fresh);
      float mirror = (0.16 + 0.62 * pow(1.0 - clamp(ray.y, 0.0, 1.0), 2.0)) * (1.0 - ice * (0.35 + 0.65 * drift));
      vec3 bed = mix(vec3(0.05, 0.17, 0.14), vec3(0.0, 0.05, 0.065), smoothstep(0.4, 1.0, depth));
      // Seen from above, shoals show through the ripples.
      bed += vec3(0.01, 0.1, 0.085) * ray.y * smoothstep(-0.15, 0.3, coarse.x + 0.15 * fine.x + 0.5 * ripples.x);
      bed *= 1.0 + 2.6 * ripples.y * ray.y;
      #ifdef SHALLOWS
      bed = lakeBed(bed, at, slope, blur);
      // Those who stand on it look down, however low the eye sees it.
      mirror *= 1.0 - 0.62 * shallowAt(at);
      #endif
      vec3 frozen = mix(vec3(0.12, 0.3, 0.4), vec3(0.76, 0.82, 0.87), drift);
      m.albedo = mix(m.albedo, mix(bed, frozen, ice) * (1.0 - mirror), water);
      m.normal = normalize(mix(m.normal, uLandTurn * level, water));
      m.emission = mix(m.emission, lakeMirror(at, ray, cloud) * mirror, water);
    }
    #endif`;

export function groundPatch(shallows: boolean): SurfacePatch {
  return {
    fragmentHead: shallows ? `#define SHALLOWS\n${SHALLOWS}${LAKES}` : LAKES,
    material: GROUND,
  };
}
