// A liquid over the room's floor, as the light that its surface throws on the bed. That is the same
// from wherever it is seen.
import { type BufferGeometry, Shape, ShapeGeometry, Vector2 } from "three";
import type { RoomLayout } from "../../stream/messages.ts";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { LIQUID_FRAGMENT, type Shaders } from "./common.ts";

export function floorGeometry({ corners }: RoomLayout): BufferGeometry {
  const plan = new Shape(corners.map(([x, z]) => new Vector2(x, -z)));
  return new ShapeGeometry(plan).rotateX(-Math.PI / 2);
}

export const POOL: Shaders = {
  vertexShader: /* glsl */ `
    ${OFF_SCREEN}
    out vec2 vAt;
    void main() {
      vAt = position.xz;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(offScreen(position, normal) ? vec3(0.0) : position, 1.0);
    }`,
  fragmentShader: /* glsl */ `
    ${LIQUID_FRAGMENT}
    uniform sampler2D uHeights;
    uniform vec2 uFloorLow;
    uniform float uFloorCell;
    in vec2 vAt;

    float heightAt(vec2 cell) {
      return textureLod(uHeights, cell / vec2(textureSize(uHeights, 0)), 0.0).x;
    }

    // Bright along the borders between wandering points, as the light of small waves is.
    float net(vec2 at) {
      at += 0.17 * sin(2.3 * at.yx + vec2(9.0, 11.0) * uClock) + 0.06 * sin(5.1 * at.yx - vec2(14.0, 13.0) * uClock);
      float nearest = 0.0, all = 0.0;
      for (int k = 0; k < 9; k++) {
        vec2 square = floor(at) + vec2(k % 3 - 1, k / 3 - 1);
        uvec2 bits = uvec2(ivec2(square) + 65536) * uvec2(2654435769u, 2246822507u);
        bits = (bits.x ^ bits.y ^ (bits.yx >> 15)) * uvec2(2246822519u, 3266489917u);
        vec2 offset = square + 0.5 + 0.36 * sin(vec2(bits >> 20) + vec2(8.0, 7.0) * uClock) - at;
        float share = exp(-9.0 * length(offset));
        nearest = max(nearest, share);
        all += share;
      }
      float border = 1.0 - nearest / all;
      return border * border * (1.0 + 5.0 * border * border);
    }

    void main() {
      vec2 cell = (vAt - uFloorLow) / uFloorCell;
      const vec2 across = vec2(1.0, 0.0);
      float height = heightAt(cell);
      vec4 around = vec4(heightAt(cell + across), heightAt(cell - across), heightAt(cell + across.yx), heightAt(cell - across.yx));
      vec2 slope = (around.xz - around.yw) / (2.0 * uFloorCell);
      // A crest gathers the light as a lens does, and a trough spreads it.
      float focus = tanh(clamp(2.8 * (4.0 * height - dot(around, vec4(1.0))) / uFloorCell, -5.0, 5.0));
      float swell = tanh(clamp(12.0 * height / uSize.y, -5.0, 5.0));
      vec2 bed = (vAt + 0.22 * slope / (1.0 + length(slope))) / (0.1 * uSize.y + 3.0 * uFloorCell);
      float threads = net(bed) + 0.4 * net(mat2(1.3, 1.1, -1.1, 1.3) * bed + 7.0);
      float patches = 0.6 + 0.4 * sin(0.7 * bed.x + 3.0 * uClock + 1.5 * sin(0.5 * bed.y - 4.0 * uClock));
      float crest = max(focus, 0.0);
      vec3 light = uDeep * (0.62 + 0.25 * swell + 0.3 * focus) +
                   uShallow * (0.022 * (1.0 + swell) + 0.2 * threads * patches * (1.0 + 0.5 * swell + 0.8 * focus) + 0.45 * crest * crest) +
                   0.2 * uFoam * smoothstep(0.75, 1.0, crest);
      gl_FragColor = display(uGlow * light, 1.0);
    }`,
};
