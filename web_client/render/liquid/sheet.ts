// A liquid in two dimensions, as a slab of lit water with a rounded edge.
import { ShaderMaterial, Vector2 } from "three";
import { OFF_SCREEN } from "../room_surfaces.ts";
import type { World } from "../world.ts";
import { LIQUID_FRAGMENT, type Shaders, TANK_VERTEX } from "./common.ts";
import { FIELD, type Field, Pass, squares } from "./field.ts";

/** For each place: how much liquid lies above it, in tank heights, and how full it is nearby. */
export function createDepthPass(world: World, field: Field): Pass {
  const material = new ShaderMaterial({
    uniforms: field.uniforms,
    defines: field.defines,
    vertexShader: /* glsl */ `
      out vec2 vAt;
      void main() {
        vAt = 0.5 + 0.5 * position.xy;
        gl_Position = vec4(position.xy, 0.0, 1.0);
      }`,
    fragmentShader: /* glsl */ `
      ${FIELD}
      in vec2 vAt;
      float wetAt(vec2 offset) {
        return smoothstep(0.0, 0.9, fieldAt(uLow + vec3(vAt * uSize.xy + offset, 0.0)).x);
      }
      void main() {
        vec2 sums = vec2(0.0);
        for (float k = 0.5; k < 32.0; k++) {
          float share = k / 32.0, up = 0.6 * share * share * uSize.y, turn = 2.39996 * k;
          sums.x += wetAt(up * vec2(0.4 * sin(turn), 1.0)) * 1.2 * share;
          sums.y += wetAt(1.6 * uReach * sqrt(share) * vec2(cos(turn), sin(turn)));
        }
        gl_FragColor = vec4(sums / 32.0, 0.0, 0.0);
      }`,
  });
  const size = new Vector2(field.cells.x, field.cells.y).divideScalar(3).ceil();
  return new Pass(world, size, squares(), material);
}

const SHEET_FRAGMENT = /* glsl */ `
    ${LIQUID_FRAGMENT}
    uniform sampler2D uDepths;
    in vec3 vPlace;

    // Threads and shafts of light.
    vec2 shimmer(float along, float depth) {
      vec2 spot = vec2(along / uSize.y, depth);
      return vec2(caustics(spot * vec2(17.0, 38.0)) + 0.6 * caustics(spot * vec2(29.0, 61.0) + 4.0),
                  caustics(vec2(13.0 * spot.x + 3.0 * depth, 1.5 * depth)));
    }

    void main() {
      vec2 at = (vPlace.xy - uLow.xy) / uSize.xy, here = fieldAt(vPlace), depths = texture(uDepths, at).xy;
      vec3 across = vec3(0.4 * uSpacing, 0.0, 0.0);
      vec2 slope = vec2(fieldAt(vPlace + across).x - fieldAt(vPlace - across).x,
                        fieldAt(vPlace + across.yxz).x - fieldAt(vPlace - across.yxz).x);
      // The wider average irons the particles out of a calm surface, and leaves spray as it is.
      float full = mix(here.x, depths.y, 0.7 * smoothstep(0.15, 0.4, depths.y)) - SURFACE;
      float cover = clamp(0.5 + full / max(fwidth(full), 1e-4), 0.0, 1.0);
      float rim = 1.0 - smoothstep(0.0, 0.3, full), speed = here.y / max(here.x, 0.05) / uPace;
      vec3 normal = normalize(vec3(-slope * 5.0 * rim, sign(towardsEye(vPlace).z)));

      float depth = depths.x, light = exp(-13.0 * depth);
      vec2 shine = shimmer(at.x * uSize.x, depth);
#if RING
      float joining = smoothstep(uSize.x - 0.15 * uSize.y, uSize.x, vPlace.x);
      if (joining > 0.0) shine = mix(shine, shimmer(vPlace.x - uSize.x, depth), joining);
#endif
      float threads = shine.x, shafts = shine.y;
      // At a ring's foot it is as bright as the floor that it meets.
      vec3 within = uDeep * ((RING == 1 ? 0.1 + 2.6 * min(depth, 0.14) : 0.1) + 1.5 * exp(-7.0 * depth) + 0.25 * min(speed * speed, 4.0)) +
                    uShallow * (light * (0.4 * light + 0.16 + 0.45 * threads) + 0.1 * shafts * pow(light, 0.7));
      float foam = uFoam * smoothstep(0.25, 1.2, speed) * (1.0 - smoothstep(0.45, 1.0, depths.y));
      float line = 1.0 - smoothstep(0.0, 0.1, full);
      within = uGlow * (within + mix(uShallow, vec3(1.0), 0.55) * (0.8 * line + 0.55 * foam));
      // Only the edge is glossy: a flat face would mirror the lamps as grey patches.
      vec3 color = mix(within, withGloss(within, vPlace, normal), rim);
      if (RING == 0) color = throughHaze(color, (modelMatrix * vec4(vPlace, 1.0)).xyz);

      // Some of its light spills into the air above it.
      float halo = 0.25 * min(uGlow, 1.0) * depths.y;
      gl_FragColor = display(mix(0.5 * uShallow, color, cover), mix(halo, 0.97, cover) * presence(vPlace));
    }`;

export const SHEET: Shaders = { vertexShader: TANK_VERTEX, fragmentShader: SHEET_FRAGMENT };

/** For the walls of unrolled.ts. */
export const RING_SHEET: Shaders = {
  vertexShader: /* glsl */ `
    ${OFF_SCREEN}
    in vec2 aUnrolled;
    out vec3 vPlace;
    void main() {
      vPlace = vec3(aUnrolled, 0.0);
      gl_Position = projectionMatrix * modelViewMatrix * vec4(offScreen(position, normal) ? vec3(0.0) : position, 1.0);
    }`,
  fragmentShader: SHEET_FRAGMENT,
};
