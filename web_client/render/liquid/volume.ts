// A liquid in three dimensions: rays march through the field from the back faces of its tank.
import { LIQUID_FRAGMENT, type Shaders, TANK_VERTEX } from "./common.ts";

export const VOLUME: Shaders = {
  vertexShader: TANK_VERTEX,
  fragmentShader: /* glsl */ `
    ${LIQUID_FRAGMENT}
    uniform mat4 projectionMatrix;
    in vec3 vPlace;

    // How far a ray has to go to each axis's nearer wall, for a side of -1, or its farther, for 1.
    vec3 toWalls(vec3 from, vec3 ray, float side) {
      vec3 heading = step(0.0, ray) * 2.0 - 1.0;
      return (uLow + uSize * (0.5 + 0.5 * side * heading) - from) * heading / max(abs(ray), 1e-6);
    }

    float least(vec3 v) { return min(v.x, min(v.y, v.z)); }

    // Along the ray to the liquid, or -1.
    float march(vec3 eye, vec3 ray, float from, float to) {
      float stride = max(0.35 * uReach, (to - from) / 150.0), at = from, full = fieldAt(eye + at * ray).x;
      if (full > SURFACE) return from;
      for (int k = 0; k < 160 && at < to; k++) {
        float next = min(at + stride, to), ahead = fieldAt(eye + next * ray).x;
        if (ahead > SURFACE) {
          for (int halving = 0; halving < 2; halving++) {
            float middle = 0.5 * (at + next), between = fieldAt(eye + middle * ray).x;
            if (between > SURFACE) { next = middle; ahead = between; } else { at = middle; full = between; }
          }
          return mix(at, next, (SURFACE - full) / (ahead - full));
        }
        at = next;
        full = ahead;
      }
      return -1.0;
    }

    vec3 normalAt(vec3 place) {
      vec3 downhill = vec3(0.0, 1e-5, 0.0);
      for (int axis = 0; axis < 3; axis++) {
        vec3 offset = mat3(0.5 * uReach)[axis];
        downhill[axis] += fieldAt(place - offset).x - fieldAt(place + offset).x;
      }
      return normalize(downhill);
    }

    // The length of liquid on a ray.
    float soak(vec3 from, vec3 ray, float reach) {
      float sum = 0.0;
      for (float k = 0.5; k < 10.0; k++)
        sum += min(fieldAt(from + ray * reach * k * k / 100.0).x, 1.0) * k / 50.0;
      return sum * reach;
    }

    vec3 lightWithin(vec3 place, vec3 ray) {
      float scale = min(uSize.y, max(uSize.x, uSize.z)), reach = least(toWalls(place, ray, 1.0));
      vec3 end = place + ray * reach, probe = mix(place, end, min(0.1 * scale / max(reach, 1e-6), 0.5));
      float thickness = soak(place, ray, reach) / scale;
      float light = exp(-9.0 * soak(probe, vec3(0.0, 1.0, 0.0), uLow.y + uSize.y - probe.y) / scale);
      float onFloor = 1.0 - smoothstep(0.0, 0.1 * scale, end.y - uLow.y);
      vec3 beyond = surroundings(mat3(modelMatrix) * ray, 0.3) * 0.6 +
                    uGlow * uShallow * onFloor * (0.15 + caustics(14.0 * end.xz / scale)) * min(8.0 * thickness, 1.0);
      vec3 clear = exp(-thickness * (2.0 + 6.0 * (1.0 - uShallow)));
      return beyond * clear + uGlow * (uDeep * (0.3 + light) + 0.5 * uShallow * light * light) * (1.0 - 0.8 * exp(-9.0 * thickness));
    }

    void main() {
      vec3 eye = eyeInTank(), ray = normalize(vPlace - eye), entries = toWalls(eye, ray, -1.0);
      vec3 edges = (0.5 * uSize - abs(vPlace - uLow - 0.5 * uSize)) / max(length(fwidth(vPlace)), 1e-9);
      float entry = max(-least(-entries), 0.0), hit = march(eye, ray, entry, distance(eye, vPlace));
      gl_FragDepth = gl_FragCoord.z;
      if (hit < 0.0) {
        // Only the edges of the glass show.
        float second = max(min(edges.x, edges.y), min(max(edges.x, edges.y), edges.z));
        gl_FragColor = display(0.4 * uShallow + 0.2, 0.02 + 0.25 * max(1.0 - second, 0.0));
        return;
      }
      vec3 place = eye + hit * ray;
      vec3 normal = hit > entry ? normalAt(place) : entry > 0.0 ? normalize(-sign(ray) * step(entry, entries)) : -ray;
      normal = faceforward(normal, ray, normal);
      vec2 here = fieldAt(place);
      float foam = uFoam * smoothstep(0.5, 1.6, here.y / here.x / uPace) * (1.0 - smoothstep(0.3, 0.85, fieldAt(place - 0.8 * uReach * normal).x));
      vec3 within = lightWithin(place, refract(ray, normal, 0.75)) + 0.25 * foam * uGlow * mix(uShallow, vec3(1.0), 0.6);
      vec4 world = modelMatrix * vec4(place, 1.0), clip = projectionMatrix * viewMatrix * world;
      gl_FragDepth = clip.w > 0.0 ? clamp(0.5 + 0.5 * clip.z / clip.w, 0.0, 1.0) : 0.0;
      gl_FragColor = display(throughHaze(withGloss(within, place, normal), world.xyz), 0.94);
    }`,
};
