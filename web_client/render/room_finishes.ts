// What a room's surfaces may seem to be made of. Both patches follow `RoomSurfaces.placing`.
import { Vector3 } from "three";
import type { RoomLayout } from "../stream/messages.ts";
import { uniform } from "./lighting.ts";
import type { Scenery } from "./scenery.ts";
import type { SurfacePatch } from "./surface.ts";

/** Courses of blocks on the walls and square slabs on the floor, which show through paint. */
export function blocksPatch(height: number, room: RoomLayout | undefined): SurfacePatch {
  return {
    uniforms: { uBlocks: uniform(new Vector3(height, room?.radius ?? 0, room?.wall_height ?? 0)) },
    fragmentHead: "uniform vec3 uBlocks;",
    material: /* glsl */ `
      vec3 inwards = normalize(vInwards);
      float size = uBlocks.x, radius = uBlocks.y, upright = uBlocks.z;
      vec2 at = vec2(dot(vPlace.xz, vec2(inwards.z, -inwards.x)) / 2.0, vPlace.y) / size;
      if (radius > 0.0) {
        // Up a dome the courses keep their height, and each has a whole number of blocks.
        if (vPlace.y > upright) at.y = (upright + radius * atan(vPlace.y - upright, length(vPlace.xz))) / size;
        float latitude = max((floor(at.y) + 0.5) * size - upright, 0.0) / radius;
        at.x = atan(vPlace.x, 1e-6 - vPlace.z) / PI * 0.5 * max(round(PI * radius * cos(latitude) / size), 1.0);
      }
      bool level = abs(inwards.y) > 0.9999;
      vec2 metres = level ? vec2(2.0 * size) : vec2(2.0 * size, size);
      at = level ? vPlace.xz / metres : vec2(at.x + 0.5 * floor(at.y), at.y);
      vec2 fromJoint = (0.5 - abs(fract(at) - 0.5)) * metres;
      // A joint that is thinner than a pixel grows fainter instead.
      float width = 0.016 * size, blur = max(0.6 * length(fwidth(vPlace)), width);
      float joint = (1.0 - smoothstep(0.0, 2.0 * blur, min(fromJoint.x, fromJoint.y))) * width / blur;
      vec2 block = floor(at) + 0.5;
      float tone = fract(37.0 * fract(dot(block, vec2(0.7549, 0.5698)) + 0.173 * block.x * block.y));
      float shade = (1.0 - 0.55 * joint) * (0.9 + 0.2 * tone);
      m.albedo *= shade;
      m.emission *= shade;`,
  };
}

/** Nothing shows where it is flat. Where it slopes, it bends the backdrop as rippled glass would. */
export function clearPatch(scenery: Scenery): SurfacePatch {
  return {
    fragmentHead: scenery.glsl,
    onlyGlows: true,
    material: /* glsl */ `
      vec3 inwards = normalize(vInwards), tilt = m.normal - inwards * dot(m.normal, inwards);
      float slope = length(tilt), rise = dot(tilt, reliefLight(inwards));
      vec3 bent = backdrop(normalize(-view - 1.1 * tilt), 0.2);
      float cover = 0.8 * slope * slope / (0.004 + slope * slope);
      vec3 light = cover * bent * m.albedo * exp2(0.4 + 2.5 * rise) + m.emission;
      m.alpha = min(cover + 2.0 * max(m.emission.r, max(m.emission.g, m.emission.b)), 1.0);
      m = Material(vec3(0.0), 1.0, 1.0, light / max(m.alpha, 1e-4), view, 0.0, 0.0, m.alpha);
      hazy = false;`,
  };
}
